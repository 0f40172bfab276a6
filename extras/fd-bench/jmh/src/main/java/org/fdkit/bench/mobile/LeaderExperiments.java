package org.fdkit.bench.mobile;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.fdkit.bench.mobile.Experiments.row;

import com.google.common.math.StatsAccumulator;
import com.google.common.reflect.Reflection;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.Centrality;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.detectors.MobileOptions;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.MessageWriter;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Text;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Mobility;
import org.fdkit.testkit.Motion;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.mobile.Terrain;

/** Favier et al. 2020: 60 processes on 900 m by 900 m, with its timers, none of which grows. */
final class LeaderExperiments {
    private static final int PROCESSES = 60;
    private static final Duration WARM_UP = ofSeconds(3);
    private static final Duration SAMPLE = ofMillis(170);
    private static final Duration LENGTH = Duration.ofMinutes(3);
    private static final MobileOptions PROBES = fixed(400, 450);

    private enum Election {
        FLOODING,
        DEGREE,
        CLOSENESS
    }

    private final Election election;
    private final StatsAccumulator messageBytes = new StatsAccumulator();
    private final Simulation<LeaderOracle> sim;
    private final Motion motion;

    private LeaderExperiments(Election election, Mobility model, int range, long seed) {
        this.election = election;
        MobileOptions batched = PROBES.withRelayDelay(ofMillis(Math.round(70 * StrictMath.log10(range) - 60)));
        sim = Simulation.builder()
                .seed(seed)
                .processes(PROCESSES)
                .topology((from, to) -> false)
                .links(Link.delayed(LeaderExperiments::poissonDelay))
                .start(node -> {
                    var neighbours = MobileDetectors.neighbours(node, PROBES);
                    return election == Election.FLOODING
                            ? MobileDetectors.floodingLeader(metered(node), neighbours, fixed(250, 300))
                            : MobileDetectors.centralLeader(
                                    metered(node), neighbours, Centrality.valueOf(election.name()), batched);
                });
        motion = model.withRange(range).applyTo(sim);
    }

    static void run() {
        row("model", "range", "election", "partitions", "instability %", "messages/s", "mean bytes", "path ratio");
        for (Election election : Election.values()) {
            for (int range : List.of(40, 90, 160)) {
                new LeaderExperiments(election, Mobility.randomWaypoint(900), range, 1).measure("waypoint", range);
            }
            new LeaderExperiments(election, Mobility.pointOfInterest(900, 20), 40, 1).measure("point of interest", 40);
        }
        row("election", "median ms to re-elect");
        for (Election election : Election.values()) {
            row(
                    Text.words(election),
                    Experiments.medianMillis(IntStream.rangeClosed(1, 5)
                            .mapToObj(seed -> new LeaderExperiments(election, Mobility.randomWaypoint(900), 160, seed)
                                    .reelect(seed))
                            .toList()));
        }
    }

    private void measure(String model, int range) {
        StatsAccumulator partitions = new StatsAccumulator();
        StatsAccumulator wrong = new StatsAccumulator();
        StatsAccumulator pathRatio = new StatsAccumulator();
        sim.runFor(WARM_UP);
        while (sim.now().compareTo(LENGTH) < 0) {
            sim.runFor(SAMPLE);
            Terrain terrain = Terrain.of(sim);
            Set<Set<ProcessId>> parts = partitions(terrain);
            partitions.add(parts.size());
            for (Set<ProcessId> part : parts) {
                Set<ProcessId> ideal = idealLeader(terrain, part);
                part.forEach(id -> wrong.add(sim.leadersOf(id).equals(ideal) ? 0 : 100));
                if (part.size() > 1 && partitions.count() % 10 == 0) {
                    pathRatio.add(pathRatio(terrain, part));
                }
            }
        }
        row(
                model,
                range,
                Text.words(election),
                partitions.mean(),
                wrong.mean(),
                messageBytes.count() / LENGTH.toSeconds(),
                Math.round(messageBytes.mean()),
                pathRatio.mean());
    }

    /** Crashes the leader of the largest partition of a network at rest, and waits until every leader is the ideal one. */
    private Duration reelect(int phase) {
        motion.stop();
        sim.runFor(WARM_UP.plusMillis(80L * phase));
        Set<ProcessId> largest = Collections.max(partitions(Terrain.of(sim)), Comparator.comparing(Set::size));
        sim.crash(sim.get(largest.iterator().next()).leader().orElseThrow());
        Terrain terrain = Terrain.of(sim);
        Map<ProcessId, Set<ProcessId>> ideal = new HashMap<>();
        for (Set<ProcessId> part : partitions(terrain)) {
            Set<ProcessId> leader = idealLeader(terrain, part);
            part.forEach(id -> ideal.put(id, leader));
        }
        return sim.runUntil(
                () -> ideal.entrySet().stream()
                        .allMatch(entry -> sim.leadersOf(entry.getKey()).equals(entry.getValue())),
                ofSeconds(30));
    }

    private Set<ProcessId> idealLeader(Terrain terrain, Set<ProcessId> part) {
        return Set.of(terrain.mostCentral(part, election != Election.CLOSENESS));
    }

    private double pathRatio(Terrain terrain, Set<ProcessId> part) {
        int diameter = 0;
        int longest = 0;
        for (ProcessId id : part) {
            Map<ProcessId, Integer> hops = terrain.hopsFrom(id);
            diameter = Math.max(diameter, Collections.max(hops.values()));
            longest = Math.max(longest, hops.getOrDefault(sim.get(id).leader().orElseThrow(), 0));
        }
        return longest / (double) diameter;
    }

    private Set<Set<ProcessId>> partitions(Terrain terrain) {
        Set<Set<ProcessId>> parts = new LinkedHashSet<>();
        for (ProcessId id : sim.live()) {
            if (parts.stream().noneMatch(part -> part.contains(id))) {
                parts.add(terrain.hopsFrom(id).keySet());
            }
        }
        return parts;
    }

    /** Counts claims and views, whose kind is zero. The paper leaves out probes, and digests travel with those. */
    @SuppressWarnings("unchecked") // The signature of attach, which is all that an election calls.
    private Node metered(Node node) {
        UnaryOperator<Context> counting = context -> Reflection.newProxy(Context.class, (proxy, method, arguments) -> {
            if (method.getName().equals("sendToNeighbours") && ((MessageWriter) arguments[0]).toByteArray()[0] == 0) {
                messageBytes.add(((MessageWriter) arguments[0]).size());
            }
            return method.invoke(context, arguments);
        });
        return Reflection.newProxy(
                Node.class,
                (proxy, method, arguments) -> node.attach(
                        (Channel) arguments[0], counting.andThen((Function<Context, Protocol>) arguments[1])));
    }

    private static MobileOptions fixed(int periodMillis, int timeoutMillis) {
        return MobileOptions.defaults()
                .withPeriod(ofMillis(periodMillis))
                .withTimeout(ofMillis(timeoutMillis))
                .withMaxTimeout(ofMillis(timeoutMillis));
    }

    /** Whole milliseconds with a mean of ten, by Knuth's method. */
    private static long poissonDelay(Random random) {
        double least = StrictMath.exp(-10);
        int millis = 0;
        for (double product = random.nextDouble(); product > least; product *= random.nextDouble()) {
            millis++;
        }
        return ofMillis(millis).toNanos();
    }
}
