package org.fdkit.testkit;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fdkit.FailureDetector;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.QuorumOracle;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.core.NodeSpec;
import org.fdkit.spi.Address;
import org.fdkit.spi.Durations;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Traffic;
import org.fdkit.testkit.internal.Draws;

/**
 * A cluster of real nodes on a simulated network, in virtual time. The same seed gives the same run on any JDK.
 *
 * <pre>{@code
 * var sim = Simulation.builder().seed(7).processes(A, B, C).start(Detectors::standard);
 * sim.runFor(ofSeconds(5));
 * sim.crash(B);
 * sim.runFor(ofSeconds(10));
 * assertThat(sim.suspectedBy(A)).containsExactly(B);
 * }</pre>
 *
 * <p>Everything, listeners included, runs on the calling thread, and time passes only in {@link #runFor} and its like.
 * So nothing here may block: run the simulation until a future is done, rather than wait for it. An exception in a
 * protocol or a listener ends the run with an {@link AssertionError} that names the process, the time and the seed. A
 * datagram's fate is decided when it is sent, so a cut spares those already in flight. Not thread-safe.
 *
 * @param <T> what the setup returns for each node
 */
public final class Simulation<T> implements AutoCloseable {
    private static final int LETTERS = 26;
    private static final int LONGEST_HOST = 200;

    /** Something added to a simulation that can be taken out again. */
    @FunctionalInterface
    public interface Hook {
        /** Ends it. */
        void remove();
    }

    private final World world;
    private final Scheduler scheduler;
    private final Network network;
    private final BiConsumer<ProcessId, NodeSpec> configuration;
    private final Function<? super SimulatedProcess<?>, ? extends T> setup;
    private final Map<ProcessId, SimulatedProcess<T>> processes = new TreeMap<>();
    private final List<SimulatedProcess<T>> twins = new ArrayList<>();
    private final Random random;
    private int freshAddresses;

    Simulation(
            World world,
            BiConsumer<ProcessId, NodeSpec> configuration,
            Function<? super SimulatedProcess<?>, ? extends T> setup) {
        this.world = world;
        this.configuration = configuration;
        this.setup = setup;
        scheduler = world.scheduler();
        network = world.network();
        random = Draws.stream(world.seed(), "test");
    }

    /** Starts to describe a simulation. */
    public static SimulationBuilder builder() {
        return new SimulationBuilder(simulation -> {});
    }

    /** Returns ids in rank order: a, b, c and so on, or p00, p01 and so on if there are more than 26. */
    public static List<ProcessId> ids(int count) {
        checkArgument(count >= 1, "a group needs at least one process, not %s", count);
        String format = "p%0" + Integer.toString(count - 1).length() + "d";
        return IntStream.range(0, count)
                .mapToObj(rank ->
                        count <= LETTERS ? Character.toString('a' + rank) : String.format(Locale.ROOT, format, rank))
                .map(ProcessId::of)
                .toList();
    }

    /** Returns the address at which a process first starts, as a {@link NodeBuilder} takes it. */
    public static String addressOf(ProcessId id) {
        String host = URLEncoder.encode(id.name(), UTF_8);
        return "sim://"
                + (host.length() <= LONGEST_HOST ? host : Hashing.sha256().hashString(id.name(), UTF_8));
    }

    // Looking.

    /** Returns the seed. */
    public long seed() {
        return world.seed();
    }

    /** Returns seeded randomness for the test's own choices. Drawing from it does not disturb the run. */
    public Random random() {
        return random;
    }

    /** Returns the time since the start. */
    public Duration now() {
        return Duration.ofNanos(scheduler.now());
    }

    /** Returns how many events have run: deliveries, timer wake-ups, tasks and scheduled actions. */
    public long events() {
        return scheduler.events();
    }

    /** Returns the ids of all processes, up or down, in order. */
    public List<ProcessId> ids() {
        return List.copyOf(processes.keySet());
    }

    /** Returns the ids of the processes that are up, in order. */
    public List<ProcessId> live() {
        return processes.values().stream()
                .filter(SimulatedProcess::isUp)
                .map(SimulatedProcess::id)
                .toList();
    }

    /** Returns a process, for its disk, clocks, traffic and rarer faults. */
    public SimulatedProcess<T> process(ProcessId id) {
        SimulatedProcess<T> process = processes.get(id);
        if (process == null) {
            throw new IllegalArgumentException("there is no process " + id + " in this simulation");
        }
        return process;
    }

    /** Returns a process's latest node. */
    public Node node(ProcessId id) {
        return process(id).node();
    }

    /** Returns what the setup returned at a process's latest start. */
    public T get(ProcessId id) {
        return process(id).get();
    }

    /** Returns a process's suspects, if the setup returned a {@link FailureDetector}. */
    public Set<ProcessId> suspectedBy(ProcessId id) {
        return oracle(id, FailureDetector.class).suspected();
    }

    /** Returns a process's leaders, if the setup returned a {@link LeaderOracle}. */
    public Set<ProcessId> leadersOf(ProcessId id) {
        return oracle(id, LeaderOracle.class).leaders();
    }

    /** Returns a process's quorum, if the setup returned a {@link QuorumOracle}. */
    public Set<ProcessId> quorumOf(ProcessId id) {
        return oracle(id, QuorumOracle.class).quorum();
    }

    /** Returns all that every process has sent. */
    public Traffic sent() {
        return everyProcess().map(SimulatedProcess::sent).reduce(new Traffic(0, 0), Traffic::plus);
    }

    /**
     * Returns what has been recorded so far, for checkers and measures.
     *
     * @throws IllegalStateException unless the builder asked for {@linkplain SimulationBuilder#recording recording}
     */
    public Trace trace() {
        return world.recorder().trace(ids(), network::isLinked, sent());
    }

    // Time.

    /** Runs for this long. Zero runs only what is already due. */
    public void runFor(Duration duration) {
        scheduler.run(timeAfter(duration), () -> false);
    }

    /** Runs until this time since the start. */
    public void runTo(Duration time) {
        scheduler.run(future(time), () -> false);
    }

    /**
     * Runs until the condition holds, and returns how long that took. It is tested after every event, so keep it cheap.
     *
     * @throws AssertionError if it does not hold within the limit
     */
    public Duration runUntil(BooleanSupplier condition, Duration limit) {
        Duration start = now();
        if (!scheduler.run(timeAfter(limit), condition)) {
            throw scheduler.failure("the condition was still false after " + Durations.format(limit) + ",", null);
        }
        return now().minus(start);
    }

    /** Runs the action at this time since the start. */
    public void at(Duration time, Runnable action) {
        scheduler.at(future(time), requireNonNull(action, "action"));
    }

    /** Runs the action after this delay. */
    public void after(Duration delay, Runnable action) {
        scheduler.at(timeAfter(delay), requireNonNull(action, "action"));
    }

    /** Runs the action after each period from now. */
    public Hook every(Duration period, Runnable action) {
        AtomicBoolean removed = new AtomicBoolean();
        repeat(Durations.requirePositive("period", period), requireNonNull(action, "action"), removed);
        return () -> removed.set(true);
    }

    // Processes.

    /** Stops these processes silently. */
    public void crash(ProcessId... ids) {
        Stream.of(ids).map(this::process).toList().forEach(SimulatedProcess::crash);
    }

    /** Crashes a process so that peers which watch it get a hint that it is gone. */
    public void kill(ProcessId id) {
        process(id).kill();
    }

    /** Closes a process's node, which says goodbye. */
    public void leave(ProcessId id) {
        process(id).leave();
    }

    /** Starts a process afresh, crashing it first if it is up. Only its store survives. */
    public void restart(ProcessId id) {
        process(id).restart();
    }

    /** Restarts a process at an address that nobody has had. Nobody is told of the move. */
    public void restartAtNewAddress(ProcessId id) {
        process(id).restartAt(freshAddress(id));
    }

    /** Freezes a process for so long. Its clock runs on, and its input is queued. */
    public void pause(ProcessId id, Duration duration) {
        process(id).pause(duration);
    }

    /** Starts a new process. In an open group it gets the group's seeds; to a fixed group it is a stranger. */
    public SimulatedProcess<T> join(ProcessId id) {
        return join(id, node -> {});
    }

    /** Starts a new process whose node has further settings, such as other seeds. */
    public SimulatedProcess<T> join(ProcessId id, Consumer<NodeBuilder> adjustment) {
        SimulatedProcess<T> process = add(id, requireNonNull(adjustment, "adjustment"));
        process.restart();
        return process;
    }

    /** Starts a second process under an id that is taken, at an address of its own. The two share their links. */
    public SimulatedProcess<T> startTwin(ProcessId id) {
        SimulatedProcess<T> twin = new SimulatedProcess<>(
                new World(world.seed(), scheduler, network, new Recorder(scheduler, null)),
                process(id).id(),
                freshAddress(id),
                spec -> configuration.accept(id, spec),
                setup);
        twins.add(twin);
        twin.restart();
        return twin;
    }

    // The network.

    /** Drops all that {@code from} sends to {@code to}. The other direction is not affected. */
    public void cut(ProcessId from, ProcessId to) {
        network.cut(from, to);
    }

    /** Cuts both directions. */
    public void cutBothWays(ProcessId one, ProcessId other) {
        cut(one, other);
        cut(other, one);
    }

    /** Cuts a process off from all others, both ways. */
    public void isolate(ProcessId id) {
        network.isolate(id);
    }

    /** Separates these processes from the rest, in place of any earlier partition. */
    public void partition(ProcessId... side) {
        partition(List.of(List.of(side)));
    }

    /** Separates these sides from one another, in place of any earlier partition. Those not named form one more. */
    public void partition(List<? extends Collection<ProcessId>> sides) {
        network.partition(sides);
    }

    /** Ends one {@link #cut}. */
    public void heal(ProcessId from, ProcessId to) {
        network.heal(from, to);
    }

    /** Ends every cut, isolation and partition. The topology and each link's loss and delay stay. */
    public void heal() {
        network.heal();
    }

    /** Sets what every link does, replacing the settings of single links. */
    public void setLinks(Link link) {
        network.setLinks(requireNonNull(link, "link"));
    }

    /** Sets what the link from one process to another does. */
    public void setLink(ProcessId from, ProcessId to, Link link) {
        network.setLink(from, to, requireNonNull(link, "link"));
    }

    /**
     * Sets which one-way links exist; nothing is routed. The test is asked for each datagram, so it may follow a graph
     * or positions that change.
     */
    public void setTopology(BiPredicate<ProcessId, ProcessId> linked) {
        network.setTopology(requireNonNull(linked, "topology"));
    }

    /** Tells whether the topology has this link and it is not cut. */
    public boolean isLinked(ProcessId from, ProcessId to) {
        return network.isLinked(from, to);
    }

    /**
     * Sets the stabilisation time. The network then heals and every link becomes this one, and whatever is still in
     * flight arrives as if it had been sent over it at that time.
     */
    public void stabiliseAt(Duration time, Link link) {
        network.boundDelaysFrom(future(time), requireNonNull(link, "link"));
        at(time, () -> {
            network.heal();
            network.setLinks(link);
        });
    }

    /** Shows the observer each datagram as it is sent, before the link may lose it. */
    public Hook observe(Consumer<Datagram> observer) {
        requireNonNull(observer, "observer");
        return intercept(datagram -> {
            observer.accept(datagram);
            return Optional.of(datagram);
        });
    }

    /** Drops the datagrams that match. */
    public Hook dropIf(Predicate<Datagram> matches) {
        requireNonNull(matches, "matches");
        return intercept(datagram -> Optional.of(datagram).filter(matches.negate()));
    }

    /** Holds back the datagrams that match, and delivers them when the hook is removed. */
    public Hook holdIf(Predicate<Datagram> matches) {
        requireNonNull(matches, "matches");
        List<Datagram> held = new ArrayList<>();
        Hook hook = dropIf(datagram -> matches.test(datagram) && held.add(datagram));
        return () -> {
            hook.remove();
            held.forEach(this::inject);
            held.clear();
        };
    }

    /** Replaces each datagram, as it is sent, with what the function returns; empty drops it. */
    public Hook intercept(Function<Datagram, Optional<Datagram>> interceptor) {
        return network.intercept(requireNonNull(interceptor, "interceptor"))::run;
    }

    /** Delivers a datagram as soon as the simulation runs, past every cut and hook. */
    public void inject(Datagram datagram) {
        network.deliverAt(scheduler.now(), datagram.source(), datagram.destination(), datagram.sharedBytes());
    }

    /** Closes every node that is up. A simulation holds no thread or socket, so this is optional. */
    @Override
    public void close() {
        everyProcess().forEach(process -> {
            process.resume();
            process.leave();
        });
    }

    SimulatedProcess<T> add(ProcessId id, Consumer<NodeBuilder> adjustment) {
        checkArgument(!processes.containsKey(id), "process %s exists already; restart it, or start a twin", id);
        SimulatedProcess<T> process = new SimulatedProcess<>(
                world,
                id,
                Address.parse(addressOf(id)),
                spec -> {
                    configuration.accept(id, spec);
                    adjustment.accept(spec);
                },
                setup);
        network.bind(process.address(), process);
        processes.put(id, process);
        return process;
    }

    private Stream<SimulatedProcess<T>> everyProcess() {
        return Stream.concat(processes.values().stream(), twins.stream());
    }

    private Address freshAddress(ProcessId id) {
        return Address.parse(addressOf(id) + ":" + ++freshAddresses);
    }

    private <O> O oracle(ProcessId id, Class<O> type) {
        Object value = get(id);
        checkState(type.isInstance(value), "the setup returned %s, which is not a %s", value, type.getSimpleName());
        return type.cast(value);
    }

    private void repeat(Duration period, Runnable action, AtomicBoolean removed) {
        after(period, () -> {
            if (!removed.get()) {
                repeat(period, action, removed);
                action.run();
            }
        });
    }

    private long timeAfter(Duration delay) {
        checkArgument(!delay.isNegative(), "the duration (%s) must not be negative", delay);
        return Math.min(Durations.MAX_NANOS, scheduler.now() + Durations.nanos(delay));
    }

    private long future(Duration time) {
        checkArgument(time.compareTo(now()) >= 0, "the time (%s) has passed; it is now %s", time, now());
        return Durations.nanos(time);
    }
}
