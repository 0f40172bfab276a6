package org.fdkit.testkit.check;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import org.fdkit.ProcessId;

/**
 * Writes a {@link Trace} in the order of time. A simulation does this itself; a checker's test does it by hand:
 *
 * <pre>{@code
 * Trace.builder().start(A, B).output(A, Set.of()).at(ofSeconds(1)).crash(B).at(ofSeconds(9)).build()
 * }</pre>
 */
public final class TraceBuilder {
    /** The spans of one track, of which the last of each live process is still open. */
    private static final class Spans<T> {
        private final List<Span<T>> all = new ArrayList<>();
        private final Map<ProcessId, Integer> open = new HashMap<>();

        void begin(ProcessId process, Duration now, T value) {
            Integer index = open.get(process);
            if (index == null || !all.get(index).value().equals(value)) {
                end(process, now);
                open.put(process, all.size());
                all.add(new Span<>(process, now, now, value, index == null));
            }
        }

        void end(ProcessId process, Duration now) {
            Integer index = open.remove(process);
            if (index != null) {
                all.set(index, all.get(index).until(now));
            }
        }

        List<Span<T>> snapshot(Duration now) {
            List<Span<T>> spans = new ArrayList<>(all);
            open.values().forEach(index -> spans.set(index, spans.get(index).until(now)));
            return Collections.unmodifiableList(spans);
        }
    }

    private final Set<ProcessId> processes = new TreeSet<>();
    private final Map<String, Spans<Object>> tracks = new LinkedHashMap<>();
    private final Map<String, String> labels = new HashMap<>();
    private final Spans<Boolean> lives = new Spans<>();
    private final Spans<Boolean> pauses = new Spans<>();
    private final List<Event<Object>> events = new ArrayList<>();
    private final List<Event<String>> lifecycle = new ArrayList<>();
    private BiPredicate<ProcessId, ProcessId> topology = (from, to) -> true;
    private Traffic sent = new Traffic(0, 0);
    private Duration now = Duration.ZERO;
    private long seed;

    TraceBuilder() {}

    /** Sets the seed that verdicts name. */
    public TraceBuilder seed(long value) {
        seed = value;
        return this;
    }

    /** Moves on to this time. The trace ends at the last time given. */
    public TraceBuilder at(Duration time) {
        checkArgument(time.compareTo(now) >= 0, "the time (%s) has passed; it is now %s", time, now);
        now = time;
        return this;
    }

    /** Names processes that belong to the run even if they never start. */
    public TraceBuilder processes(Collection<ProcessId> ids) {
        processes.addAll(ids);
        return this;
    }

    /** Starts or restarts these processes. */
    public TraceBuilder start(ProcessId... ids) {
        for (ProcessId id : ids) {
            checkState(!lives.open.containsKey(id), "%s is up already", id);
            processes.add(id);
            lives.begin(id, now, true);
            note(id, "start");
        }
        return this;
    }

    /** Crashes a process. */
    public TraceBuilder crash(ProcessId id) {
        return down(id, "crash");
    }

    /** Lets a process leave, which every class counts as a crash. */
    public TraceBuilder leave(ProcessId id) {
        return down(id, "leave");
    }

    /** Pauses a process. */
    public TraceBuilder pause(ProcessId id) {
        pauses.begin(checkUp(id), now, true);
        return this;
    }

    /** Ends a pause. */
    public TraceBuilder resume(ProcessId id) {
        pauses.end(id, now);
        return this;
    }

    /** Sets a process's answer on the main track: a set of ids, a boolean or any other immutable value. */
    public TraceBuilder output(ProcessId id, Object value) {
        return output(Trace.MAIN, id, value);
    }

    /** Sets a process's answer on a named track. */
    public TraceBuilder output(String track, ProcessId id, Object value) {
        requireNonNull(value, "value");
        checkUp(id);
        tracks.computeIfAbsent(requireNonNull(track, "track"), name -> new Spans<>())
                .begin(id, now, value);
        return this;
    }

    /** Says in a word what a track's values are, such as {@code suspects}. */
    public TraceBuilder label(String track, String label) {
        labels.put(requireNonNull(track, "track"), requireNonNull(label, "label"));
        return this;
    }

    /** Adds an event. */
    public TraceBuilder event(ProcessId id, Object value) {
        events.add(new Event<>(checkUp(id), now, events.size(), requireNonNull(value, "value")));
        return this;
    }

    /** Sets which one-way links exist at the end. The default is a full mesh. */
    public TraceBuilder topology(BiPredicate<ProcessId, ProcessId> linked) {
        topology = requireNonNull(linked, "topology");
        return this;
    }

    /** Sets all that the processes sent. */
    public TraceBuilder sent(Traffic traffic) {
        sent = requireNonNull(traffic, "traffic");
        return this;
    }

    /** Returns the trace up to now. The builder can go on. */
    public Trace build() {
        Set<ProcessId> correct = ImmutableSortedSet.copyOf(lives.open.keySet());
        Map<ProcessId, Set<ProcessId>> links = Maps.toMap(
                correct,
                from -> ImmutableSet.copyOf(Sets.filter(correct, to -> !to.equals(from) && topology.test(from, to))));
        Trace.Facts facts = new Trace.Facts(
                seed,
                now,
                ImmutableSortedSet.copyOf(processes),
                correct,
                lives.snapshot(now),
                pauses.snapshot(now),
                List.copyOf(lifecycle),
                List.copyOf(events),
                ImmutableMap.copyOf(Maps.transformValues(tracks, spans -> spans.snapshot(now))),
                ImmutableMap.copyOf(labels),
                links,
                sent);
        return Trace.of(facts);
    }

    private TraceBuilder down(ProcessId id, String how) {
        lives.end(checkUp(id), now);
        pauses.end(id, now);
        tracks.values().forEach(spans -> spans.end(id, now));
        note(id, how);
        return this;
    }

    private void note(ProcessId id, String what) {
        lifecycle.add(new Event<>(id, now, lifecycle.size(), what));
    }

    private ProcessId checkUp(ProcessId id) {
        checkState(lives.open.containsKey(id), "%s is not up at %s", id, now);
        return id;
    }
}
