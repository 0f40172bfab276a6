package org.fdkit.detectors.accrual;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.fdkit.Cause;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.AccrualDetector;
import org.fdkit.detectors.AccrualDetectors;
import org.fdkit.detectors.Phi;
import org.fdkit.detectors.Qos;
import org.fdkit.detectors.TimeoutPolicy;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AccrualOnANodeTest {
    private static final Qos TWO_SECONDS = Qos.detectWithin(ofSeconds(2));

    private final List<SuspicionChange> heardByA = new ArrayList<>();

    /** Each suspects a crashed peer within 5 s. */
    static Stream<TimeoutPolicy> policies() {
        return Stream.of(Phi.normal(), Phi.exponential().withPeriod(ofMillis(200)), TWO_SECONDS);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void suspectsTheCrashedAndNobodyElse(TimeoutPolicy policy) {
        var sim = settled(policy);
        double calm = sim.get(A).suspicionLevel(B);
        sim.crash(B);
        sim.runFor(ofSeconds(5));

        assertThat(heardByA).containsExactly(SuspicionChange.suspect(B, Cause.TIMED_OUT, A));
        assertThat(sim.get(A).suspicionLevel(B)).isGreaterThan(Math.max(1, calm));
    }

    @ParameterizedTest
    @MethodSource("policies")
    void suspectsAPeerThatIsNeverHeard(TimeoutPolicy policy) {
        var sim = start(fixedGroup(), policy);
        sim.crash(B);
        sim.runFor(ofSeconds(10));
        assertThat(heardByA).containsExactly(SuspicionChange.suspect(B, Cause.NEVER_HEARD, A));
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aRestartEndsOneLifeAndBeginsAnother(TimeoutPolicy policy) {
        var sim = settled(policy);
        sim.restart(B);
        sim.runFor(ofSeconds(30));
        assertThat(heardByA).extracting(SuspicionChange::cause).containsExactly(Cause.RESTARTED, Cause.ALIVE);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aGoodbyeCountsAtOnce(TimeoutPolicy policy) {
        var sim = settled(policy);
        sim.leave(B);
        sim.runFor(ofMillis(50));
        assertThat(heardByA).extracting(SuspicionChange::cause).containsExactly(Cause.LEFT);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aPausedObserverAccusesNobodyAndLearnsNothingFromItsBacklog(TimeoutPolicy policy) {
        var sim = settled(policy);
        long before = sim.get(A).timeout(B).orElseThrow().toMillis();
        sim.pause(A, ofSeconds(20));
        sim.runFor(ofSeconds(23));

        assertThat(heardByA).isEmpty();
        assertThat(sim.get(A).timeout(B).orElseThrow().toMillis()).isBetween(before - 50, before + 50);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void repeatedPausesDoNotHideACrash(TimeoutPolicy policy) {
        var sim = settled(policy);
        sim.crash(B);
        sim.every(ofSeconds(3), () -> sim.pause(A, ofSeconds(2)));
        sim.runFor(ofSeconds(30));
        assertThat(sim.suspectedBy(A)).containsExactly(B);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void overtakenHeartbeatsDoNotHideADeath(TimeoutPolicy policy) {
        var sim = settled(policy);
        List<Datagram> held = new ArrayList<>();
        var hook = sim.dropIf(
                datagram -> datagram.from().equals(B) && datagram.to().equals(A) && held.add(datagram));
        sim.runFor(ofSeconds(10));
        hook.remove();
        sim.runFor(ofSeconds(5));
        sim.crash(B);
        for (int second = 1; second <= 8; second++) {
            sim.inject(held.get(second));
            sim.runFor(ofSeconds(1));
            if (second >= 5) {
                assertThat(sim.suspectedBy(A)).containsExactly(B);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("policies")
    void followsAnOpenGroupThroughJoinsAndALongPartition(TimeoutPolicy policy) {
        var sim = start(Simulation.builder().seed(7).processes(A, B).openGroup(A), policy);
        sim.runFor(ofSeconds(20));
        sim.join(C);
        sim.runFor(ofSeconds(20));
        assertThat(heardByA).contains(SuspicionChange.trust(C, Cause.JOINED)).noneMatch(SuspicionChange::suspected);

        sim.cut(C, A);
        sim.cut(C, B);
        sim.runUntil(() -> !sim.node(A).members().contains(C), ofHours(1));
        assertThat(sim.get(A).timeout(C)).isEmpty();
        sim.heal();
        sim.runFor(ofMinutes(2));
        for (ProcessId id : sim.ids()) {
            assertThat(sim.node(id).members()).hasSize(3);
            assertThat(sim.suspectedBy(id)).isEmpty();
        }
    }

    @Test
    void asksForMoreHeartbeatsOnlyOnTheLinkThatLosesThem() {
        var sim = settled(TWO_SECONDS);
        sim.setLink(B, A, Link.lan().withLoss(0.3));
        sim.runFor(ofMinutes(20));
        int[] fromB = new int[2];
        sim.observe(datagram -> {
            if (datagram.from().equals(B)) {
                fromB[datagram.to().equals(A) ? 0 : 1]++;
            }
        });
        heardByA.clear();
        sim.runFor(ofMinutes(10));

        assertThat(sim.get(A).qosPlan(B).orElseThrow().loss()).isBetween(0.25, 0.35);
        assertThat(fromB[0]).isGreaterThan(3 * fromB[1]);
        assertThat(heardByA).isEmpty();
    }

    @Test
    void saysWhenALinkCannotMeetTheTarget() {
        var sim = settled(TWO_SECONDS);
        sim.setLink(B, A, Link.lan().withLoss(0.9));
        sim.runFor(ofMinutes(20));

        assertThat(sim.get(A).qosPlan(B).orElseThrow().isAttainable()).isFalse();
        assertThat(sim.get(A).qosPlan(C).orElseThrow().isAttainable()).isTrue();
    }

    private static SimulationBuilder fixedGroup() {
        return Simulation.builder().seed(7).processes(A, B, C);
    }

    private Simulation<AccrualDetector> settled(TimeoutPolicy policy) {
        var sim = start(fixedGroup(), policy);
        sim.runFor(ofSeconds(60));
        return sim;
    }

    private Simulation<AccrualDetector> start(SimulationBuilder group, TimeoutPolicy policy) {
        Simulation<AccrualDetector> sim = group.start(node -> policy instanceof Phi phi
                ? AccrualDetectors.phi(node, phi)
                : AccrualDetectors.chenQos(node, (Qos) policy));
        sim.get(A).addListener(heardByA::add);
        return sim;
    }
}
