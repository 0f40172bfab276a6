package org.fdkit.agreement.consensus;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.fdkit.ProcessId;

/** The messages of one kind in the current round and later ones, by sender. */
final class Rounds<V> {
    private final NavigableMap<Long, Map<ProcessId, V>> byRound = new TreeMap<>();
    private long current;

    void put(long round, ProcessId from, V message) {
        if (round >= current) {
            byRound.computeIfAbsent(round, absent -> new TreeMap<>()).put(from, message);
        }
    }

    void enter(long round) {
        current = round;
        byRound.headMap(round).clear();
    }

    /** Returns the current round's messages, in the order of their senders. */
    Map<ProcessId, V> now() {
        return byRound.getOrDefault(current, Map.of());
    }

    boolean hasLater() {
        return byRound.higherKey(current) != null;
    }
}
