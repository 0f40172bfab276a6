package org.fdkit.testkit.check;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import com.google.common.hash.Hashing;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;

/**
 * What happened in one run: who was up when, every answer that each oracle gave, and any other events. Immutable.
 *
 * <p>A process is <i>correct</i> if it is up at the end. A finite run cannot show that something holds for ever, so an
 * "eventually" property must hold throughout the <i>tail</i>, by default the last 40% of the run.
 */
public final class Trace {
    /** The name of the track that holds the oracle under test. */
    public static final String MAIN = "output";

    /** The name of the track that holds each node's members, in an open group. */
    public static final String MEMBERS = "members";

    /** What all views of one run share. */
    record Facts(
            long seed,
            Duration end,
            Set<ProcessId> processes,
            Set<ProcessId> correct,
            List<Span<Boolean>> lives,
            List<Span<Boolean>> pauses,
            List<Event<String>> lifecycle,
            List<Event<Object>> events,
            Map<String, List<Span<Object>>> tracks,
            Map<String, String> labels,
            Map<ProcessId, Set<ProcessId>> links,
            Traffic sent) {}

    private final Facts facts;
    private final String label;
    private final List<Span<Object>> spans;
    private final Duration tailStart;

    private Trace(Facts facts, String label, List<Span<Object>> spans, Duration tailStart) {
        this.facts = facts;
        this.label = label;
        this.spans = spans;
        this.tailStart = tailStart;
    }

    static Trace of(Facts facts) {
        return new Trace(facts, "", List.of(), facts.end().dividedBy(5).multipliedBy(3)).track(MAIN);
    }

    /** Starts a trace written by hand. */
    public static TraceBuilder builder() {
        return new TraceBuilder();
    }

    /** Returns the run's seed. */
    public long seed() {
        return facts.seed();
    }

    /** Returns the run's length. */
    public Duration end() {
        return facts.end();
    }

    /** Returns when the tail begins. */
    public Duration tailStart() {
        return tailStart;
    }

    /** Returns this trace with the tail beginning at another time. */
    public Trace withTailStart(Duration time) {
        checkArgument(
                !time.isNegative() && time.compareTo(end()) < 0,
                "the tail must begin (%s) within the run (%s)",
                time,
                end());
        return new Trace(facts, label, spans, time);
    }

    /** Returns all the processes, in id order. */
    public Set<ProcessId> processes() {
        return facts.processes();
    }

    /** Returns the processes that are up at the end, in id order. */
    public Set<ProcessId> correct() {
        return facts.correct();
    }

    /** Returns the processes that are down at the end, in id order. */
    public Set<ProcessId> faulty() {
        return Sets.difference(processes(), correct()).immutableCopy();
    }

    /** Returns the intervals in which a process was up. */
    public List<Span<Boolean>> lives(ProcessId process) {
        return facts.lives().stream()
                .filter(life -> life.process().equals(process))
                .toList();
    }

    /** Returns when a faulty process went down for good; zero if it never started, and empty if it is correct. */
    public Optional<Duration> crashTime(ProcessId process) {
        return correct().contains(process)
                ? Optional.empty()
                : Optional.of(lives(process).stream().map(Span::to).reduce(Duration.ZERO, (earlier, later) -> later));
    }

    /** Returns each {@code start}, {@code crash} and {@code leave}, in order. */
    public List<Event<String>> lifecycle() {
        return facts.lifecycle();
    }

    /** Returns the intervals in which processes were paused. */
    public List<Span<Boolean>> pauses() {
        return facts.pauses();
    }

    /** Returns the correct processes that a correct one can send to directly at the end. */
    public Set<ProcessId> neighbours(ProcessId process) {
        return facts.links().getOrDefault(process, Set.of());
    }

    /** Returns the correct processes that can reach this one and be reached by it at the end, itself included. */
    public Set<ProcessId> component(ProcessId process) {
        return reach(process).stream()
                .filter(other -> reach(other).contains(process))
                .collect(ImmutableSortedSet.toImmutableSortedSet(Comparator.naturalOrder()));
    }

    /** Returns all that the processes sent. */
    public Traffic sent() {
        return facts.sent();
    }

    /** Returns the recorded events of this type, in the order in which they happened. */
    public <E> List<Event<E>> events(Class<E> type) {
        return facts.events().stream()
                .filter(event -> type.isInstance(event.value()))
                .map(event -> new Event<>(event.process(), event.time(), event.order(), type.cast(event.value())))
                .toList();
    }

    /** Returns the names of the tracks. */
    public Set<String> tracks() {
        return facts.tracks().keySet();
    }

    /** Returns this trace with the answers of another track, which are none if nothing was recorded on it. */
    public Trace track(String name) {
        return new Trace(
                facts,
                facts.labels().getOrDefault(name, "value"),
                facts.tracks().getOrDefault(name, List.of()),
                tailStart);
    }

    /** Returns this trace with a part of each answer, so that a checker for that part can judge it. */
    public <T> Trace map(Class<T> type, Function<? super T, ?> part) {
        return new Trace(
                facts,
                label,
                answers(type).stream().map(span -> span.<Object>map(part)).toList(),
                tailStart);
    }

    /** Returns in a word what the answers are: suspects, leaders, quorum, alone, members or value. */
    public String label() {
        return label;
    }

    /** Returns every answer of every process, in the order in which they were given. */
    public <T> List<Span<T>> answers(Class<T> type) {
        return spans.stream().map(span -> span.<T>map(type::cast)).toList();
    }

    /** Returns every answer of an oracle that names suspects, leaders or a quorum. */
    @SuppressWarnings("unchecked") // A track of another type fails when the checker reads its first element.
    public List<Span<Set<ProcessId>>> sets() {
        return spans.stream()
                .map(span -> span.<Set<ProcessId>>map(value -> (Set<ProcessId>) value))
                .toList();
    }

    /** Returns those of the answers that correct processes held in the tail, cut to begin no earlier than it. */
    public <T> List<Span<T>> tail(List<Span<T>> answers) {
        List<Span<T>> tail = new ArrayList<>();
        for (Span<T> span : answers) {
            if (span.to().compareTo(tailStart) > 0 && correct().contains(span.process())) {
                tail.add(
                        span.from().compareTo(tailStart) >= 0
                                ? span
                                : new Span<>(span.process(), tailStart, span.to(), span.value(), span.isFirst()));
            }
        }
        return tail;
    }

    /** Returns a digest of what {@link #describe} gives, to tell whether two runs recorded the same. */
    public String fingerprint() {
        return Hashing.sha256().hashString(describe(), UTF_8).toString();
    }

    /** Returns the starts, crashes, answers and events, one to a line, in the order of time. */
    public String describe() {
        List<Event<String>> lines = new ArrayList<>(lifecycle());
        pauses().forEach(pause -> lines.add(line(pause, "pause for " + Durations.format(pause.length()))));
        facts.tracks()
                .forEach((name, track) -> track.forEach(span -> lines.add(line(span, name + " " + span.value()))));
        facts.events()
                .forEach(event -> lines.add(new Event<>(
                        event.process(), event.time(), 0, event.value().toString())));
        return lines.stream()
                .sorted(Comparator.comparing(Event::time))
                .map(line -> line + "\n")
                .collect(Collectors.joining());
    }

    @Override
    public String toString() {
        return "trace of " + processes() + " over " + Durations.format(end()) + ", seed " + seed();
    }

    boolean hasAnswers() {
        return !spans.isEmpty();
    }

    private static Event<String> line(Span<?> span, String text) {
        return new Event<>(span.process(), span.from(), 0, text);
    }

    private Set<ProcessId> reach(ProcessId origin) {
        Set<ProcessId> reached = new LinkedHashSet<>(List.of(origin));
        Queue<ProcessId> frontier = new ArrayDeque<>(reached);
        while (!frontier.isEmpty()) {
            neighbours(frontier.remove()).stream().filter(reached::add).forEach(frontier::add);
        }
        return reached;
    }
}
