package org.fdkit.tests.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.tests.faults.Cluster.A;
import static org.fdkit.tests.faults.Cluster.B;
import static org.fdkit.tests.faults.Cluster.C;
import static org.fdkit.tests.faults.Cluster.D;
import static org.fdkit.tests.faults.Cluster.E;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.fdkit.Cause;
import org.fdkit.ProcessId;
import org.fdkit.node.KeyRing;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionsTest {
    /** The bounds that docs/operations.md states, with detectWithin at a second. */
    private static Duration healingBound(boolean open) {
        return ofSeconds(open ? 8 : 2);
    }

    @ParameterizedTest
    @CsvSource({"1, false, false", "2, false, true", "1, true, true", "2, true, false"})
    void partitionOfAnyLengthHealsWithinTheBound(int minority, boolean open, boolean keyed) {
        Cluster cluster = Cluster.of(4, open, keyed);
        cluster.sim.partition(List.of(cluster.sim.ids().subList(0, minority)));
        cluster.sim.runFor(ofMinutes(15));

        cluster.sim.heal();
        cluster.sim.runFor(healingBound(open));

        cluster.assertOneViewAndOneLeader();
    }

    @Test
    void joinerThatNeverMetTheDeadMajorityFollowsTheSurvivorsLeader() {
        Cluster cluster = Cluster.of(5, true, false);
        cluster.sim.crash(C, D, E);
        cluster.sim.runFor(ofSeconds(3));

        cluster.sim.join(ProcessId.of("f"));
        cluster.sim.runFor(ofSeconds(20));

        cluster.assertOneViewAndOneLeader();
    }

    @Test
    void openGroupHealsThroughItsLostMembersWhenTheSeedIsGone() {
        Cluster cluster = Cluster.of(5, true, false);
        cluster.sim.leave(A);
        cluster.sim.partition(B, C);
        cluster.sim.runFor(ofMinutes(15));

        cluster.sim.heal();
        cluster.sim.runFor(healingBound(true));

        cluster.assertOneViewAndOneLeader();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void singletonsMergeIntoOneViewWithOneLeader(boolean open) {
        Cluster cluster = Cluster.of(10, open, false);
        cluster.sim.partition(cluster.sim.ids().stream().map(List::of).toList());
        cluster.sim.runFor(ofMinutes(2));
        assertThat(cluster.sim.ids())
                .allMatch(id -> cluster.commonLeader(List.of(id)).equals(id));

        cluster.sim.heal();
        cluster.sim.runFor(healingBound(open));

        cluster.assertOneViewAndOneLeader();
    }

    @Test
    void leaderThatCannotHearLosesItsQuorumAndTheLead() {
        Cluster cluster = Cluster.of(5);
        List<ProcessId> others = List.of(B, C, D, E);

        others.forEach(other -> cluster.sim.cut(other, A));
        cluster.sim.runFor(ofSeconds(3));

        assertThat(cluster.hasQuorum(A)).isFalse();
        assertThat(cluster.commonLeader(others)).isEqualTo(B);
        cluster.sim.runFor(ofMinutes(1));
        assertThat(cluster.changes)
                .isNotEmpty()
                .allMatch(
                        told -> told.observer().equals(A) || told.what().peer().equals(A));
        assertThat(cluster.commonLeader(others)).isEqualTo(B);
    }

    @ParameterizedTest
    @CsvSource({"b, false", "c, false", "b, true"})
    void oneBrokenLinkLeavesAllAliveAndOneLeader(String other, boolean keyed) {
        KeyRing keys = KeyRing.of(Cluster.key(1));
        Set<ProcessId> ends = Set.of(A, ProcessId.of(other));
        Cluster cluster = new Cluster(Simulation.builder()
                .processes(5)
                .configure(node -> {
                    if (keyed) {
                        node.keys(keys);
                    }
                })
                .topology((from, to) -> !(ends.contains(from) && ends.contains(to))));

        cluster.sim.runFor(ofMinutes(1));

        cluster.assertOneViewAndOneLeader();
        assertThat(cluster.changes).isEmpty();
        assertThat(cluster.sim.get(A).detector().explain(ProcessId.of(other)).reachedDirectly())
                .isFalse();
    }

    @Test
    void burstyLossAndAFlappingNodeLeaveTheLeaderInPlace() {
        Cluster cluster = Cluster.of(5);
        cluster.sim.setLinks(Link.lan().withLossBursts(0.02, 5));

        for (int round = 0; round < 90; round++) {
            cluster.sim.isolate(D);
            cluster.sim.runFor(ofSeconds(20));
            cluster.sim.heal();
            cluster.sim.runFor(ofSeconds(20));
        }

        assertThat(cluster.leaders).allMatch(told -> told.observer().equals(D));
        assertThat(cluster.changes)
                .isNotEmpty()
                .allMatch(
                        told -> told.observer().equals(D) || told.what().peer().equals(D))
                .filteredOn(told -> told.what().suspected())
                .allMatch(
                        told -> told.what().accuser().isPresent() && told.what().cause() == Cause.TIMED_OUT);
        assertThat(cluster.sim.get(C).detector().detectWithin()).isGreaterThan(ofMillis(1_200));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "e"})
    void returningNodeNeverUnseatsAHealthyLeader(String name) {
        Cluster cluster = Cluster.of(5);
        cluster.sim.pause(A, ofSeconds(3));
        cluster.sim.runFor(ofSeconds(6));
        assertThat(cluster.commonLeader(cluster.sim.ids())).isEqualTo(B);
        cluster.forgetEvents();
        ProcessId flapper = ProcessId.of(name);

        for (int round = 0; round < 10; round++) {
            cluster.sim.isolate(flapper);
            cluster.sim.runFor(ofMillis(700 + 600 * round));
            cluster.sim.heal();
            cluster.sim.runFor(ofSeconds(3));
        }

        assertThat(cluster.leaders).allMatch(told -> told.observer().equals(flapper));
        assertThat(cluster.commonLeader(cluster.sim.ids())).isEqualTo(B);
    }

    @Test
    void leaderInAMinorityHasNoQuorumAndBeliefsConvergeAfterQuickToggling() {
        Cluster cluster = Cluster.of(5);
        cluster.sim.partition(A, B);
        cluster.sim.runFor(ofSeconds(3));
        assertThat(cluster.hasQuorum(A)).isFalse();
        assertThat(cluster.commonLeader(List.of(C, D, E))).isEqualTo(C);

        for (int round = 0; round < 40; round++) {
            cluster.sim.heal();
            cluster.sim.runFor(ofMillis(cluster.sim.random().nextInt(1_500)));
            cluster.sim.isolate(C);
            cluster.sim.runFor(ofMillis(cluster.sim.random().nextInt(1_500)));
        }
        cluster.sim.heal();
        cluster.sim.runFor(healingBound(false));

        cluster.assertOneViewAndOneLeader();
    }

    @Test
    void killedMemberLeavesEveryQuorumAtOnceButAFalseHintChangesNothing() {
        Cluster cluster = Cluster.of(5);

        cluster.sim
                .ids()
                .forEach(id ->
                        cluster.sim.process(id).hintGone(cluster.sim.process(B).address()));
        cluster.sim.runFor(ofSeconds(5));
        assertThat(cluster.quorums).isEmpty();

        cluster.sim.kill(B);
        cluster.sim.runFor(ofMillis(200));
        assertThat(cluster.quorums).isNotEmpty().allMatch(told -> told.what().available());
        assertThat(cluster.sim.live())
                .noneMatch(id -> cluster.sim.get(id).quorum().quorum().contains(B));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void lostQuorumIsAnOrdinaryStateThatClearsOnReturn(int size) {
        Cluster cluster = Cluster.of(size);
        List<ProcessId> others = cluster.sim.ids().subList(1, size);

        others.forEach(cluster.sim::crash);
        cluster.sim.runFor(ofSeconds(3));
        assertThat(cluster.hasQuorum(A)).isFalse();
        cluster.sim.runFor(ofMinutes(20));
        assertThat(cluster.hasQuorum(A)).isFalse();
        assertThat(cluster.sim.get(A).quorum().quorum()).hasSize(2);

        others.forEach(cluster.sim::restart);
        cluster.sim.runFor(ofSeconds(2));
        assertThat(cluster.sim.ids()).allMatch(cluster::hasQuorum);
    }
}
