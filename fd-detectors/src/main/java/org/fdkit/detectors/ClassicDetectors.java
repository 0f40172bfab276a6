package org.fdkit.detectors;

import static org.fdkit.detectors.classic.ClassicCatalog.DEFAULT_GRACE;
import static org.fdkit.detectors.classic.ClassicCatalog.DEFAULT_PERIOD;
import static org.fdkit.detectors.classic.ClassicCatalog.DEFAULT_TIMEOUT;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.fdkit.FailureDetector;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.Oracles;
import org.fdkit.ProcessId;
import org.fdkit.detectors.classic.AddPaths;
import org.fdkit.detectors.classic.Heartbeats;
import org.fdkit.detectors.classic.HybridQueryTimer;
import org.fdkit.detectors.classic.LarreaLeader;
import org.fdkit.detectors.classic.PerfectHeartbeats;
import org.fdkit.detectors.classic.Pings;
import org.fdkit.detectors.classic.QueryResponse;
import org.fdkit.detectors.classic.Requests;
import org.fdkit.problem.RequestMonitor;

/**
 * Builds the detectors of the literature. Most applications are better served by the standard detector.
 *
 * <p>Every member must attach the same detector, and a second one of a kind on one node needs {@link Node#named}. All
 * need a fixed group unless they say otherwise. The default period is 500 ms; the default timeout starts at three periods
 * and grows by one after each mistake. A bad setting throws {@link IllegalArgumentException} and leaves nothing attached.
 */
public final class ClassicDetectors {
    private static final Timeouts DEFAULT_TIMEOUTS = Timeouts.additive(DEFAULT_TIMEOUT, DEFAULT_PERIOD);

    private ClassicDetectors() {}

    /** Returns Chandra and Toueg's ◇P, in a fixed or an open group: heartbeats to all, and a timeout that grows. */
    public static FailureDetector heartbeat(Node node) {
        return heartbeat(node, DEFAULT_PERIOD, DEFAULT_TIMEOUTS);
    }

    /** Returns ◇P from heartbeats to all, in a fixed or an open group. The first timeout must exceed the period. */
    public static FailureDetector heartbeat(Node node, Duration period, Timeouts timeouts) {
        return Heartbeats.attach(node, period, timeouts.newTimeout());
    }

    /** Returns P, which never suspects a live process <b>provided that the bounds always hold</b>. */
    public static FailureDetector perfect(Node node, Duration period, TimingBounds bounds) {
        return PerfectHeartbeats.attach(node, period, bounds);
    }

    /**
     * Returns ◇P from pings to all. A peer is suspected once it has left {@code misses} pings in a row unanswered for
     * the timeout, which must be below the period. With one miss, every lost datagram is a mistake.
     */
    public static FailureDetector ping(Node node, Duration period, Duration timeout, int misses) {
        return Pings.attach(node, period, timeout, misses);
    }

    /** Returns Ω in which only the leader sends. The least live id leads, and takes the lead back when it returns. */
    public static LeaderOracle larreaLeader(Node node) {
        return larreaLeader(node, DEFAULT_PERIOD, DEFAULT_TIMEOUTS);
    }

    /** As {@link #larreaLeader(Node)}, with other times. */
    public static LeaderOracle larreaLeader(Node node, Duration period, Timeouts timeouts) {
        return LarreaLeader.attach(node, period, timeouts.newTimeout());
    }

    /**
     * Returns a detector for a graph on which only neighbours talk. It comes to suspect exactly the processes that have
     * crashed or that crashes have cut off.
     *
     * @param neighbours those of every member; refused if a link is one-way, the graph is not connected, or it has more
     *     paths than fit in a datagram
     */
    public static FailureDetector overPaths(
            Node node, Map<ProcessId, Set<ProcessId>> neighbours, Duration period, Timeouts timeouts) {
        return AddPaths.attach(node, neighbours, period, timeouts.newTimeout());
    }

    /**
     * As {@link #overPaths(Node, Map, Duration, Timeouts)}, with whoever is in direct reach as neighbours. The graph cannot
     * be checked in advance: if its paths outgrow a datagram, an error is logged and the guarantee is lost.
     */
    public static FailureDetector overPaths(Node node, Duration period, Timeouts timeouts) {
        return AddPaths.attach(node, period, timeouts.newTimeout());
    }

    /**
     * Returns ◇S from the order in which responses arrive, if at most f processes crash. Needs n ≥ 3 and 1 ≤ f &lt; n. If
     * its message pattern holds from the start it is S, which {@link Oracles#assume} can declare.
     */
    public static FailureDetector queryResponse(Node node, int f) {
        return queryResponse(node, f, DEFAULT_PERIOD, DEFAULT_GRACE);
    }

    /**
     * As {@link #queryResponse(Node, int)}, with other times.
     *
     * @param period the pause between rounds; an unanswered query is repeated five times a period
     * @param grace how long a round stays open after n - f responses, by default 350 ms. Zero is the published
     *     algorithm, which on a real network keeps suspecting the slowest.
     */
    public static FailureDetector queryResponse(Node node, int f, Duration period, Duration grace) {
        return QueryResponse.attach(node, f, period, grace);
    }

    /** Returns ◇S that suspects only whom both {@link #queryResponse(Node, int)} and a timeout on the queries suspect. */
    public static FailureDetector hybrid(Node node, int f) {
        return hybrid(node, f, DEFAULT_PERIOD, DEFAULT_GRACE, DEFAULT_TIMEOUTS);
    }

    /** As {@link #hybrid(Node, int)}, with other times. */
    public static FailureDetector hybrid(Node node, int f, Duration period, Duration grace, Timeouts timeouts) {
        return HybridQueryTimer.attach(node, f, period, grace, timeouts.newTimeout());
    }

    /**
     * Returns a monitor that sends nothing, in a fixed or an open group. The timeout must cover the round trip and the
     * work.
     */
    public static RequestMonitor requestMonitor(Node node, Duration timeout) {
        return Requests.silent(node, timeout);
    }

    /**
     * Returns a monitor for requests of any length, in a fixed or an open group.
     *
     * @param firstTimeout the time for the first sign of work, which must cover a round trip
     * @param interval the time between a server's signs of work
     * @param timeout the time for each later sign, which must exceed the interval
     */
    public static RequestMonitor requestMonitor(Node node, Duration firstTimeout, Duration interval, Duration timeout) {
        return Requests.withHeartbeats(node, firstTimeout, interval, timeout);
    }
}
