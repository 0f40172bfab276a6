package org.fdkit.testkit.check;

import static java.time.Duration.ofHours;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.fdkit.ProcessId;

/** How fast and how wrong an oracle was, after Chen, Toueg and Aguilera 2002. {@link Trace#sent} gives its cost. */
public final class Measures {
    private Measures() {}

    /** Returns the time from a crash to the start of the observer's final suspicion; empty if there is none. */
    public static Optional<Duration> detectionTime(Trace trace, ProcessId observer, ProcessId crashed) {
        Duration crash = trace.crashTime(crashed)
                .orElseThrow(() -> new IllegalArgumentException(crashed + " is up at the end of the trace"));
        Duration since = null;
        for (Span<Set<ProcessId>> span : trace.sets()) {
            if (span.process().equals(observer)) {
                if (!span.value().contains(crashed)) {
                    since = null;
                } else if (since == null || span.isFirst()) {
                    since = span.from();
                }
            }
        }
        return Optional.ofNullable(since).map(start -> start.compareTo(crash) > 0 ? start.minus(crash) : Duration.ZERO);
    }

    /** Returns the detection time of each crash at each correct process that detected it, shortest first. */
    public static List<Duration> detectionTimes(Trace trace) {
        return trace.faulty().stream()
                .flatMap(crashed ->
                        trace.correct().stream().flatMap(observer -> detectionTime(trace, observer, crashed).stream()))
                .sorted()
                .toList();
    }

    /**
     * Returns each suspicion raised against a process that was up, as a span whose value is the suspect. It ends when it
     * is withdrawn, or when either process goes down.
     */
    public static List<Span<ProcessId>> mistakes(Trace trace) {
        Map<ProcessId, List<Span<Boolean>>> lives = Maps.toMap(trace.processes(), trace::lives);
        return suspicions(trace).stream()
                .flatMap(suspicion -> lives.getOrDefault(suspicion.value(), List.of()).stream()
                        .filter(life -> suspicion.firstInstantWithin(life).equals(Optional.of(suspicion.from())))
                        .map(life -> suspicion.until(Collections.min(List.of(suspicion.to(), life.to())))))
                .toList();
    }

    /** Returns each unbroken suspicion, right or wrong, as a span whose value is the suspect, in the order of time. */
    public static List<Span<ProcessId>> suspicions(Trace trace) {
        List<Span<ProcessId>> suspicions = new ArrayList<>();
        Map<ProcessId, Map<ProcessId, Integer>> held = new HashMap<>();
        for (Span<Set<ProcessId>> span : trace.sets()) {
            Map<ProcessId, Integer> before = span.isFirst() ? Map.of() : held.getOrDefault(span.process(), Map.of());
            Map<ProcessId, Integer> after = new HashMap<>();
            for (ProcessId suspect : span.value()) {
                int index = before.getOrDefault(suspect, suspicions.size());
                if (index == suspicions.size()) {
                    suspicions.add(span.map(suspects -> suspect));
                } else {
                    suspicions.set(index, suspicions.get(index).until(span.to()));
                }
                after.put(suspect, index);
            }
            held.put(span.process(), after);
        }
        return Collections.unmodifiableList(suspicions);
    }

    /** Returns the mistakes for each hour that one process watched another, both being up. */
    public static double mistakesPerHour(Trace trace) {
        List<Span<Boolean>> lives = trace.processes().stream()
                .flatMap(id -> trace.lives(id).stream())
                .toList();
        double hours = 0;
        for (Span<Boolean> one : lives) {
            for (Span<Boolean> other : lives) {
                if (!one.process().equals(other.process())) {
                    long from = Math.max(one.from().toNanos(), other.from().toNanos());
                    long to = Math.min(one.to().toNanos(), other.to().toNanos());
                    hours += Math.max(0, to - from) / (double) ofHours(1).toNanos();
                }
            }
        }
        return hours == 0 ? 0 : mistakes(trace).size() / hours;
    }

    /** Returns the mean length of a mistake; empty if there was none. */
    public static Optional<Duration> meanMistakeDuration(Trace trace) {
        List<Span<ProcessId>> mistakes = mistakes(trace);
        return mistakes.stream().map(Span::length).reduce(Duration::plus).map(sum -> sum.dividedBy(mistakes.size()));
    }

    /** Returns the earliest time at which the tail could begin with the checker passing; empty if there is none. */
    public static Optional<Duration> settlingTime(Trace trace, Checker checker) {
        List<Duration> changes = Stream.concat(
                        trace.tracks().stream()
                                .flatMap(name -> trace.track(name).answers(Object.class).stream())
                                .map(Span::from),
                        trace.lifecycle().stream().map(Event::time))
                .filter(time -> time.compareTo(trace.end()) < 0)
                .distinct()
                .sorted()
                .toList();
        int low = 0;
        int high = changes.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (checker.check(trace.withTailStart(changes.get(middle))).isPassed()) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return changes.stream().skip(low).findFirst();
    }
}
