package org.fdkit.output;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import java.util.Map;
import java.util.Set;
import org.fdkit.ProcessId;

/**
 * The presence of every process that a detector has heard of, its own included.
 *
 * @param byProcess each one's presence, in id order
 */
public record Presences(Map<ProcessId, Presence> byProcess) {
    /** Copies the map. */
    public Presences {
        byProcess = ImmutableSortedMap.copyOf(byProcess);
    }

    /** Returns one process's presence. */
    public Presence presence(ProcessId process) {
        return byProcess.getOrDefault(process, Presence.UNKNOWN);
    }

    /** Returns the processes with this presence, in id order. */
    public Set<ProcessId> thatAre(Presence presence) {
        return ImmutableSet.copyOf(
                Maps.filterValues(byProcess, presence::equals).keySet());
    }
}
