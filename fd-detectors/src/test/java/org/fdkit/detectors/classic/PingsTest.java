package org.fdkit.detectors.classic;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;
import static org.fdkit.detectors.Groups.group;
import static org.fdkit.detectors.Groups.nodeAmong;
import static org.fdkit.detectors.classic.Runs.PERIOD;

import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.detectors.PingOptions;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Measures;
import org.junit.jupiter.api.Test;

class PingsTest {
    private static final PingOptions OPTIONS =
            PingOptions.defaults().withPeriod(PERIOD).withTimeout(ofMillis(60));

    private static Simulation<FailureDetector> run(Link link, int misses) {
        var sim = group(3).links(link).start(node -> ClassicDetectors.ping(node, OPTIONS.withMisses(misses)));
        sim.runFor(ofSeconds(30));
        return sim;
    }

    @Test
    void noticesACrashWithinAPeriodAndATimeout() {
        var sim = run(Link.lan(), 1);
        sim.runFor(ofMillis(5));
        sim.crash(C);
        sim.runFor(ofMillis(160));
        assertThat(sim.suspectedBy(A)).containsExactly(C);
        assertThat(Measures.mistakes(sim.trace())).isEmpty();
    }

    @Test
    void roundTripAboveTheTimeoutIsAMistakeEveryPeriod() {
        var sim = run(Link.delayed(ofMillis(35)), 1);
        assertThat(Measures.mistakes(sim.trace())).hasSizeGreaterThan(6 * 290);
    }

    @Test
    void allowingMissesRidesOutShortLosses() {
        Link link = Link.lan().withLoss(0.1).withAtMostInARow(1);
        Runs.assertFails(run(link, 1), Checkers.eventualStrongAccuracy());
        Runs.assertKeeps(run(link, 6), Guarantee.eventuallyPerfect());
    }

    @Test
    void oneWayCutIsNoticedAtBothEnds() {
        var sim = run(Link.lan(), 1);
        sim.cut(A, B);
        sim.runFor(ofSeconds(1));
        assertThat(sim.suspectedBy(A)).containsExactly(B);
        assertThat(sim.suspectedBy(B)).containsExactly(A);
    }

    @Test
    void refusesATimeoutOfAPeriodAndNoMisses() {
        Node node = nodeAmong(2);
        assertThatThrownBy(() -> ClassicDetectors.ping(node, OPTIONS.withTimeout(PERIOD)))
                .hasMessageContaining("timeout (100ms) must be below period (100ms)");
        assertThatThrownBy(() -> OPTIONS.withMisses(0)).hasMessageContaining("misses (0)");
    }
}
