package org.fdkit.node.core;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.fdkit.MembershipChange;
import org.fdkit.ProcessId;
import org.fdkit.internal.Listeners;
import org.fdkit.spi.Members;
import org.jspecify.annotations.Nullable;

/** The members and their metadata, as applications and protocols see them. */
final class Roll {
    private record View(Members members, Map<ProcessId, Map<String, String>> metadata) {}

    private final NodeOutput<View> output;

    Roll(Life life) {
        Roster roster = life.config.roster();
        Members members = roster == null ? Members.of(List.of(life.self)) : roster.members();
        output = new NodeOutput<>(
                life, new View(members, Map.of(life.self, Collections.unmodifiableMap(life.config.metadata()))));
    }

    Members members() {
        return output.get().members();
    }

    Map<String, String> metadata(ProcessId member) {
        return metadata(output.get(), member);
    }

    /** Replaces the members, and takes the metadata of each from its profile. */
    void update(Members members, ProcessId self, Peers peers) {
        Map<ProcessId, Map<String, String>> metadata = new HashMap<>();
        metadata.put(self, metadata(self));
        for (Peer peer : peers.all()) {
            if (peer.profile != null && !peer.profile.metadata().isEmpty() && members.contains(peer.id)) {
                metadata.put(peer.id, peer.profile.metadata());
            }
        }
        output.publish(new View(members, metadata));
    }

    void addListener(Consumer<? super MembershipChange> listener) {
        output.subscribe(listener, (previous, current) -> Listeners.tellEach(listener, changes(previous, current)));
    }

    void removeListener(Consumer<? super MembershipChange> listener) {
        output.unsubscribe(listener);
    }

    private static List<MembershipChange> changes(@Nullable View previous, View current) {
        List<MembershipChange> changes = new ArrayList<>();
        for (ProcessId member : current.members().list()) {
            Map<String, String> metadata = metadata(current, member);
            if (previous == null || !previous.members().contains(member)) {
                changes.add(MembershipChange.of(member, MembershipChange.Kind.JOINED, metadata));
            } else if (!metadata.equals(metadata(previous, member))) {
                changes.add(MembershipChange.of(member, MembershipChange.Kind.UPDATED, metadata));
            }
        }
        if (previous != null) {
            for (ProcessId gone :
                    Sets.difference(previous.members().set(), current.members().set())) {
                changes.add(MembershipChange.of(gone, MembershipChange.Kind.REMOVED, metadata(previous, gone)));
            }
        }
        return changes;
    }

    private static Map<String, String> metadata(View view, ProcessId member) {
        return view.metadata().getOrDefault(member, Map.of());
    }
}
