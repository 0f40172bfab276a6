package org.fdkit.output;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import java.util.Set;
import org.fdkit.ProcessId;

/**
 * The output of class {@code hb-partitionable}: counters that never fall, and that keep rising exactly for the processes
 * which can both reach this one and be reached by it.
 *
 * @param counters each process's counter, in id order
 * @param links for each process, those that have lately heard it directly; a hint, which may be empty
 */
public record Heartbeats(Map<ProcessId, Long> counters, Map<ProcessId, Set<ProcessId>> links) {
    /** Copies the maps. */
    public Heartbeats {
        counters = ImmutableSortedMap.copyOf(counters);
        links = Partition.sortedCopy(links);
    }

    /** Returns a process's counter, which is zero if it has none. */
    public long counter(ProcessId process) {
        return counters.getOrDefault(process, 0L);
    }
}
