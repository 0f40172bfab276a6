package org.fdkit.testkit.sweep;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.fdkit.ProcessId;
import org.fdkit.testkit.check.Span;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;

/** Totals over the runs of one algorithm, which show whether they put it to the test. Not thread-safe. */
public final class Summary {
    private final Map<Verdict.Kind, Long> verdicts = new EnumMap<>(Verdict.Kind.class);
    private long runs;
    private long crashes;
    private long lies;
    private long changes;
    private long events;
    private boolean crashAllowed;
    private boolean hasInputs;

    /** Starts with no runs. */
    public Summary() {}

    /** Counts one more run. */
    public void add(Outcome outcome) {
        Trace trace = outcome.trace();
        runs++;
        verdicts.merge(outcome.verdict().kind(), 1L, Long::sum);
        events += outcome.events();
        crashAllowed |= outcome.crashAllowed;
        crashes += trace.lifecycle().stream()
                .filter(event -> !event.value().equals("start"))
                .count();
        changes += changes(trace) + trace.events(Object.class).size();
        for (String track : trace.tracks()) {
            if (track.contains("input-")) {
                hasInputs = true;
                lies += lies(trace.track(track));
            }
        }
    }

    /** Returns the number of runs. */
    public long runs() {
        return runs;
    }

    /** Returns the number of runs with this verdict. */
    public long runs(Verdict.Kind kind) {
        return verdicts.getOrDefault(kind, 0L);
    }

    /** Returns what could have happened in these runs but never did. Unless it is empty, passing them says little. */
    public List<String> gaps() {
        List<String> gaps = new ArrayList<>();
        if (crashAllowed && crashes == 0) {
            gaps.add("no process crashed");
        }
        if (hasInputs && lies == 0) {
            gaps.add("no input lied");
        }
        if (changes == 0) {
            gaps.add("no output changed");
        }
        return gaps;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%,d of %,d runs passed; %,d crashes, %,d lies by inputs, %,d output changes, %,d events",
                runs(Verdict.Kind.PASSED),
                runs,
                crashes,
                lies,
                changes,
                events);
    }

    private static long changes(Trace trace) {
        return trace.answers(Object.class).stream()
                .filter(span -> !span.isFirst())
                .count();
    }

    /** Counts suspicions of the living, trust in the dead, and other answers that were withdrawn. */
    private static long lies(Trace input) {
        if (!input.label().equals("suspects")) {
            return changes(input);
        }
        Map<ProcessId, List<Span<Boolean>>> lives = Maps.toMap(input.processes(), input::lives);
        return input.sets().stream()
                .filter(span -> lives.entrySet().stream()
                        .anyMatch(
                                entry -> span.value().contains(entry.getKey()) == isUp(entry.getValue(), span.from())))
                .count();
    }

    private static boolean isUp(List<Span<Boolean>> lives, Duration time) {
        return lives.stream().anyMatch(life -> life.from().compareTo(time) <= 0 && time.compareTo(life.to()) < 0);
    }
}
