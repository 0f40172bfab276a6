package org.fdkit.transport.inmem.internal;

import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** The faults of one network's directed links. Thread-safe. */
public final class Links {
    private record Link(String from, String to) {}

    private final Set<String> isolated = ConcurrentHashMap.newKeySet();
    private final Set<Link> cuts = ConcurrentHashMap.newKeySet();
    private final Map<Link, Long> delays = new ConcurrentHashMap<>();
    private final Map<Link, Double> losses = new ConcurrentHashMap<>();
    private volatile Map<String, Integer> sides = Map.of();

    Links() {}

    public void cut(String from, String to) {
        cuts.add(new Link(from, to));
    }

    public void isolate(String name) {
        isolated.add(name);
    }

    public void delay(String from, String to, long nanos) {
        delays.put(new Link(from, to), nanos);
    }

    public void drop(String from, String to, double probability) {
        losses.put(new Link(from, to), probability);
    }

    /** Takes the side of each endpoint that has one. The rest form one more. */
    public void partition(Map<String, Integer> sideOf) {
        sides = Map.copyOf(sideOf);
    }

    public void heal(String from, String to) {
        cuts.remove(new Link(from, to));
    }

    public void heal() {
        isolated.clear();
        cuts.clear();
        sides = Map.of();
    }

    public void healAll() {
        heal();
        delays.clear();
        losses.clear();
    }

    /** Draws the fate of one datagram: its delay in nanoseconds, or nothing if it is lost. */
    OptionalLong cross(String from, String to) {
        Link link = new Link(from, to);
        Map<String, Integer> sideOf = sides;
        boolean lost = isolated.contains(from)
                || isolated.contains(to)
                || !Objects.equals(sideOf.get(from), sideOf.get(to))
                || cuts.contains(link)
                || ThreadLocalRandom.current().nextDouble() < losses.getOrDefault(link, 0.0);
        return lost ? OptionalLong.empty() : OptionalLong.of(delays.getOrDefault(link, 0L));
    }
}
