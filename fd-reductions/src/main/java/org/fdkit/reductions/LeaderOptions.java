package org.fdkit.reductions;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/** Settings for a stable leader. Immutable. */
public final class LeaderOptions {
    private static final LeaderOptions DEFAULTS = new LeaderOptions(ImmutableSortedMap.of(), Duration.ofSeconds(1));

    private final ImmutableSortedMap<ProcessId, Integer> priorities;
    private final Duration startupWait;

    private LeaderOptions(ImmutableSortedMap<ProcessId, Integer> priorities, Duration startupWait) {
        this.priorities = priorities;
        this.startupWait = startupWait;
    }

    /** Returns equal priorities and a start-up wait of one second. */
    public static LeaderOptions defaults() {
        return DEFAULTS;
    }

    /**
     * Returns these options with a priority for one process; the default is zero. When the lead falls vacant it goes to
     * the highest priority, and among equals to the least id. A higher priority never unseats a leader: use {@link
     * Leadership#handOver()} for that. Give every node the same priorities.
     */
    public LeaderOptions withPriority(ProcessId process, int priority) {
        Map<ProcessId, Integer> next = new TreeMap<>(priorities);
        next.put(requireNonNull(process, "process"), priority);
        return new LeaderOptions(ImmutableSortedMap.copyOf(next), startupWait);
    }

    /**
     * Returns these options with the longest time for which a starting node names no leader while it asks who leads.
     * Raising it delays the first leader of a group that starts incomplete. If it is shorter than making contact takes, a
     * restarted node may briefly name itself.
     *
     * @throws IllegalArgumentException if it is not positive
     */
    public LeaderOptions withStartupWait(Duration wait) {
        return new LeaderOptions(priorities, Durations.requirePositive("startupWait", wait));
    }

    /** Returns the priorities that were set, in id order. */
    public Map<ProcessId, Integer> priorities() {
        return priorities;
    }

    /** Returns the start-up wait. */
    public Duration startupWait() {
        return startupWait;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LeaderOptions options
                && priorities.equals(options.priorities)
                && startupWait.equals(options.startupWait);
    }

    @Override
    public int hashCode() {
        return Objects.hash(priorities, startupWait);
    }

    @Override
    public String toString() {
        return "priorities=" + priorities + " startupWait=" + Durations.format(startupWait);
    }
}
