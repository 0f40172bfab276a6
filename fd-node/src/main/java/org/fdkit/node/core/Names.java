package org.fdkit.node.core;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.fdkit.node.Nodes;
import org.fdkit.node.Resolver;
import org.fdkit.spi.Address;

/** Resolves names off the protocol thread, and answers from what it last learnt, so that a slow resolver delays nothing. */
final class Names {
    private static final long FRESH_FOR = TimeUnit.SECONDS.toNanos(1);
    private static final int MAX_LOOKUPS_AT_ONCE = 32;
    private static final int MAX_ADDRESSES_PER_NAME = 64;

    private static final class Name {
        List<Address> addresses = List.of();
        boolean lookingUp;
        long staleAt;
    }

    private final Life life;
    private final Map<Address, Name> names = new LinkedHashMap<>();
    private int lookups;

    Names(Life life) {
        this.life = life;
    }

    /** Returns the usable addresses known now. If they are stale it asks again, and runs {@code onChange} if they differ. */
    List<Address> resolve(Address address, Runnable onChange) {
        if (!life.transport.needsResolving(address)) {
            return List.of(address);
        }
        Name name = names.get(address);
        if (name == null) {
            if (names.size() >= Nodes.MAX_MEMBERS) {
                names.remove(names.keySet().iterator().next());
            }
            name = new Name();
            name.staleAt = life.now();
            names.put(address, name);
        }
        if (!name.lookingUp && life.now() - name.staleAt >= 0 && lookups < MAX_LOOKUPS_AT_ONCE) {
            refresh(address, name, onChange);
        }
        return name.addresses;
    }

    private void refresh(Address address, Name name, Runnable onChange) {
        name.lookingUp = true;
        lookups++;
        life.host.offload(() -> {
            List<Address> found = lookUp(address);
            life.host.execute(() -> {
                name.lookingUp = false;
                lookups--;
                name.staleAt = life.now() + FRESH_FOR;
                // A failed look-up keeps the old answer: peers outlive an outage of DNS.
                if (!found.isEmpty() && !found.equals(name.addresses)) {
                    name.addresses = found;
                    onChange.run();
                }
            });
        });
    }

    private List<Address> lookUp(Address address) {
        try {
            Resolver resolver = life.config.resolver();
            List<Address> found = new ArrayList<>();
            if (resolver == null) {
                found.addAll(life.transport.resolve(address));
            } else {
                for (String answer : resolver.resolve(address.toString())) {
                    Address parsed = Address.parse(answer);
                    found.addAll(
                            life.transport.needsResolving(parsed) ? life.transport.resolve(parsed) : List.of(parsed));
                }
            }
            return found.stream().distinct().limit(MAX_ADDRESSES_PER_NAME).toList();
        } catch (Throwable e) {
            // Whatever escaped would leave the name marked as being looked up, for good.
            life.diagnostics.lookupFailed(address, e);
            return List.of();
        }
    }
}
