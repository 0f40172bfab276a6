package org.fdkit.agreement.checkpoint;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Map;
import java.util.TreeMap;
import org.fdkit.ProcessId;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;

/** How often each member has left or returned in this epoch, as far as is known here. An odd count means away. */
final class Absences {
    private final Map<ProcessId, Long> counts = new TreeMap<>();

    static Absences read(MessageReader message) {
        Absences absences = new Absences();
        for (int left = message.readCount(message.remaining()); left > 0; left--) {
            absences.counts.put(message.readMember(), message.readCount());
        }
        return absences;
    }

    MessageWriter write(MessageWriter message) {
        message.writeCount(counts.size());
        counts.forEach((member, count) -> message.writeMember(member).writeCount(count));
        return message;
    }

    boolean isEmpty() {
        return counts.isEmpty();
    }

    long count(ProcessId member) {
        return counts.getOrDefault(member, 0L);
    }

    boolean isAway(ProcessId member) {
        return count(member) % 2 == 1;
    }

    void toggle(ProcessId member) {
        counts.merge(member, 1L, Long::sum);
    }

    /** Returns whether the other knew more. */
    boolean merge(Absences other) {
        Map<ProcessId, Long> news = ImmutableMap.copyOf(
                Maps.filterEntries(other.counts, entry -> entry.getValue() > count(entry.getKey())));
        counts.putAll(news);
        return !news.isEmpty();
    }
}
