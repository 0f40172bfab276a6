package org.fdkit.output;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import org.fdkit.ProcessId;

/**
 * The output of class {@code disconnection}: how often each process has announced a departure or a return. Counters never
 * fall, and eventually agree within a partition.
 *
 * @param counters the counters, in id order; an odd one means that the process is away
 */
public record Disconnections(Map<ProcessId, Long> counters) {
    /** Copies the map. */
    public Disconnections {
        counters = ImmutableSortedMap.copyOf(counters);
    }

    /** Returns a process's counter, which is zero if it has none. */
    public long counter(ProcessId process) {
        return counters.getOrDefault(process, 0L);
    }

    /** Tells whether the latest known announcement of the process is a departure. */
    public boolean isDisconnected(ProcessId process) {
        return counter(process) % 2 == 1;
    }
}
