package org.fdkit.node.core;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.fdkit.spi.Address;
import org.fdkit.spi.Timer;

/** Knocks for ever at the seeds and at the last members lost, so that a partition of any length heals. */
final class Seeds {
    private static final long FIRST_INTERVAL = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long INTERVAL = TimeUnit.SECONDS.toNanos(2);
    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(10);
    private static final int LOST_REMEMBERED = 32;
    private static final int KNOCKS_PER_ROUND = 4;

    private final Life life;
    private final Names names;
    private final Supplier<List<Peer>> trusted;
    private final Consumer<Address> knock;
    private final Timer timer;
    private final Set<Address> lost = new LinkedHashSet<>();
    private Set<Address> knocking = Set.of();
    private long interval = FIRST_INTERVAL;
    private int turn;
    private long startedAt;
    private boolean mayWarn;

    Seeds(Life life, Names names, Supplier<List<Peer>> trusted, Consumer<Address> knock) {
        this.life = life;
        this.names = names;
        this.trusted = trusted;
        this.knock = knock;
        this.timer = life.timers.create(this::round);
    }

    void start() {
        if (!life.config.seeds().isEmpty()) {
            startedAt = life.now();
            mayWarn = true;
            timer.armIn(0);
        }
    }

    void addLost(Address address) {
        lost.remove(address);
        lost.add(address);
        if (lost.size() > LOST_REMEMBERED) {
            lost.remove(lost.iterator().next());
        }
        if (!timer.isArmed()) {
            timer.armIn(INTERVAL);
        }
    }

    boolean wasKnocking(Address address) {
        return knocking.contains(address);
    }

    private void round() {
        timer.armIn(interval);
        interval = Math.min(INTERVAL, interval * 5 / 4);
        // Any other seed that leads back to this node is tried again, since a load balancer may pick another next time.
        Set<Address> reached = new HashSet<>(Set.of(life.transport.localAddress()));
        for (Peer peer : trusted.get()) {
            mayWarn = false;
            reached.add(peer.route);
            reached.add(peer.publicAddress());
        }
        lost.removeIf(reached::contains);
        List<Address> seeds = unreached(life.config.seeds(), reached);
        if (mayWarn && !seeds.isEmpty() && life.now() - startedAt >= WARN_AFTER) {
            mayWarn = false;
            life.diagnostics.noSeedAnswers(seeds);
        }
        List<Address> missed = unreached(lost, reached);
        knocking = ImmutableSet.copyOf(Iterables.concat(seeds, missed));
        // Apart, so that many lost members never slow the return of a seed.
        knockAtSome(seeds, KNOCKS_PER_ROUND);
        knockAtSome(missed, 1);
        turn++;
    }

    private List<Address> unreached(Collection<Address> addresses, Set<Address> reached) {
        return addresses.stream()
                .flatMap(address -> names.resolve(address, () -> timer.armIn(0)).stream())
                .filter(address -> !reached.contains(address))
                .toList();
    }

    private void knockAtSome(List<Address> addresses, int most) {
        for (int i = 0; i < Math.min(most, addresses.size()); i++) {
            knock.accept(addresses.get(Math.floorMod(turn * most + i, addresses.size())));
        }
    }
}
