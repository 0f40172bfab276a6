package org.fdkit.spi.catalog;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableSet;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The faults under which an algorithm keeps its guarantee, as data from which a simulator draws runs. Immutable. */
public final class Assumptions {
    /** What links and processes must do in time. */
    public enum Timing {
        /** Nothing: messages may be lost and delayed for ever, as long as some get through. */
        ASYNCHRONOUS,
        /** Of any few consecutive messages on a link, one arrives in bounded time. The bounds are unknown. */
        AVERAGE_DELAY,
        /** After some unknown time nothing is lost, and delays have an unknown bound. */
        EVENTUAL_UNKNOWN_BOUND,
        /** After some unknown time nothing is lost, and delays stay within {@link Assumptions#delayBound}. */
        EVENTUAL_KNOWN_BOUND,
        /** Nothing is ever lost, nobody pauses, and delays always stay within {@link Assumptions#delayBound}. */
        SYNCHRONOUS
    }

    /** Who can reach whom once the network has settled. */
    public enum Topology {
        /** Every process reaches every other directly. */
        FULL_MESH,
        /** A connected graph of two-way links that never changes; crashes may split it. */
        FIXED_GRAPH,
        /** Two-way links that change, and end up connecting all the survivors. */
        EVENTUALLY_CONNECTED,
        /** Two-way links that change, and may end up in several parts. */
        PARTITIONABLE,
        /** One-way links that change, and may end up in several parts. */
        DIRECTED
    }

    private final Timing timing;
    private Topology topology = Topology.FULL_MESH;
    private ToIntFunction<Arguments> maxCrashes = arguments -> arguments.nodes() - 1;
    private @Nullable Function<Arguments, Duration> delayBound;
    private boolean restarts;
    private int minNodes = 2;
    private int maxNodes = Integer.MAX_VALUE;
    private Set<String> conditions = Set.of();

    private Assumptions(Timing timing) {
        this.timing = timing;
    }

    /** Returns this timing on a full mesh of two or more nodes, of which all but one may crash and none restarts. */
    public static Assumptions of(Timing timing) {
        return new Assumptions(timing);
    }

    /** Returns these assumptions on another topology. */
    public Assumptions withTopology(Topology value) {
        return changed(copy -> copy.topology = value);
    }

    /** Returns these assumptions with a bound on the processes that crash. */
    public Assumptions withMaxCrashes(ToIntFunction<Arguments> bound) {
        return changed(copy -> copy.maxCrashes = bound);
    }

    /** Returns these assumptions with the longest one-way delay that a known-bound timing allows. */
    public Assumptions withDelayBound(Function<Arguments, Duration> bound) {
        return changed(copy -> copy.delayBound = bound);
    }

    /** Returns these assumptions allowing a crashed process to come back, with only what it stored. */
    public Assumptions withRestarts() {
        return changed(copy -> copy.restarts = true);
    }

    /** Returns these assumptions for groups of these sizes, both included. */
    public Assumptions withNodes(int min, int max) {
        checkArgument(1 <= min && min <= max, "sizes need 1 <= min <= max, but min = %s and max = %s", min, max);
        return changed(copy -> {
            copy.minNodes = min;
            copy.maxNodes = max;
        });
    }

    /** Returns these assumptions with one more that has only a kebab-case name; a testkit plugin gives it meaning. */
    public Assumptions withCondition(String condition) {
        return changed(copy -> copy.conditions =
                ImmutableSet.<String>builder().addAll(conditions).add(condition).build());
    }

    /** Returns the timing. */
    public Timing timing() {
        return timing;
    }

    /** Returns the topology. */
    public Topology topology() {
        return topology;
    }

    /** Returns how many processes may crash. */
    public int maxCrashes(Arguments arguments) {
        return maxCrashes.applyAsInt(arguments);
    }

    /** Returns the longest one-way delay allowed, if one was stated. */
    public Optional<Duration> delayBound(Arguments arguments) {
        return delayBound == null ? Optional.empty() : Optional.of(delayBound.apply(arguments));
    }

    /** Tells whether crashed processes may come back. */
    public boolean allowsRestarts() {
        return restarts;
    }

    /** Returns the size of the smallest group. */
    public int minNodes() {
        return minNodes;
    }

    /** Returns the size of the largest group. */
    public int maxNodes() {
        return maxNodes;
    }

    /** Returns the named conditions. */
    public Set<String> conditions() {
        return conditions;
    }

    private Assumptions changed(Consumer<Assumptions> change) {
        Assumptions copy = new Assumptions(timing);
        copy.topology = topology;
        copy.maxCrashes = maxCrashes;
        copy.delayBound = delayBound;
        copy.restarts = restarts;
        copy.minNodes = minNodes;
        copy.maxNodes = maxNodes;
        copy.conditions = conditions;
        change.accept(copy);
        return copy;
    }
}
