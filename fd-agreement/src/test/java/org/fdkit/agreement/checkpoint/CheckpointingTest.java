package org.fdkit.agreement.checkpoint;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.agreement.Cluster.A;
import static org.fdkit.agreement.Cluster.B;
import static org.fdkit.agreement.Cluster.C;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.fdkit.ProcessId;
import org.fdkit.agreement.CheckpointOptions;
import org.fdkit.agreement.Checkpointing;
import org.fdkit.output.Neighbours;
import org.fdkit.output.RecoveryLine;
import org.fdkit.output.RecoveryLine.Phase;
import org.fdkit.problem.Checkpoints;
import org.fdkit.testkit.FakeFailureDetector;
import org.fdkit.testkit.FakeValueOracle;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.mobile.Chatter;
import org.fdkit.testkit.mobile.RecoveryLines;
import org.fdkit.testkit.mobile.RecoveryLines.Delivered;
import org.fdkit.testkit.mobile.RecoveryLines.Restored;
import org.fdkit.testkit.mobile.RecoveryLines.Taken;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On the line a-b-c, with a line every four periods and 10 ms on each link. */
class CheckpointingTest {
    private static final Map<ProcessId, Set<ProcessId>> LINKS = Map.of(A, Set.of(B), B, Set.of(A, C), C, Set.of(B));

    private final Map<ProcessId, FakeValueOracle<Neighbours>> neighbours =
            Maps.toMap(List.of(A, B, C), id -> new FakeValueOracle<>(new Neighbours(LINKS.get(id))));
    private final FakeFailureDetector detector = new FakeFailureDetector();
    private Simulation<Checkpoints> sim;

    @AfterEach
    void everyLineIsConsistent() {
        if (sim != null) {
            RecoveryLines.consistent().check(sim.trace()).orThrow();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "ac", "abc"})
    void aLineCommitsEverywhereWhoeverReachesItFirst(String fast) {
        start(fast);
        sim.runTo(ofMillis(4100));

        assertAll(new RecoveryLine(0, 4, Phase.RUNNING));
        assertThat(sim.trace().events(Taken.class))
                .filteredOn(event -> event.value().firstLine() == 4)
                .hasSize(3);
    }

    @Test
    void aJumpOverALineTakesTheStateFromBeforeTheMessage() {
        start("a");
        neighbours.get(A).set(new Neighbours(Set.of()));
        sim.runTo(ofMillis(5100));
        sim.get(A).submit(Chatter.writeTo(B));
        sim.runFor(ofMillis(50));

        assertThat(sim.trace().events(Delivered.class)).hasSize(1);
        assertThat(sim.trace().events(Taken.class))
                .filteredOn(event -> event.process().equals(B) && event.value().firstLine() == 4)
                .singleElement()
                .satisfies(event -> assertThat(event.value().state().received()).isEmpty());
    }

    @Test
    void aProcessThatIsPastTheLineAlreadyStillRelaysTheRequest() {
        start("a");
        sim.runTo(ofMillis(3900));
        Simulation.Hook lost = sim.dropIf(datagram -> sim.now().equals(ofSeconds(4)));
        sim.runTo(ofMillis(4001));
        lost.remove();
        sim.get(A).submit(Chatter.writeTo(B));
        sim.runTo(ofMillis(6000));

        assertAll(new RecoveryLine(0, 4, Phase.RUNNING));
    }

    @Test
    void aWaveThatMissesAMemberCommitsNothingAndSnapshotsDoNotPileUp() {
        start("abc");
        sim.cutBothWays(B, C);
        neighbours.get(B).set(new Neighbours(Set.of(A)));
        sim.runTo(ofSeconds(200));
        assertAll(new RecoveryLine(0, 0, Phase.RUNNING));
        assertThat(sim.process(A).store().keys()).hasSize(5);

        sim.heal();
        neighbours.get(B).set(new Neighbours(LINKS.get(B)));
        sim.runUntil(() -> sim.get(A).value().line() >= 20, ofSeconds(200));
        sim.runFor(ofMillis(500));
        assertThat(sim.process(A).store().keys()).hasSize(2);
    }

    @Test
    void aNeighbourThatHasMovedOnDoesNotHoldUpTheLine() {
        neighbours.get(A).set(new Neighbours(Set.of(B, C)));
        start("a");
        sim.runTo(ofMillis(4100));

        assertAll(new RecoveryLine(0, 4, Phase.RUNNING));
    }

    @Test
    void linesCommitWithoutAProcessThatIsAwayAndItsDepartureStandsForThem() {
        start("a");
        sim.runTo(ofSeconds(5));
        sim.get(C).submit(Chatter.writeTo(B));
        sim.get(C).disconnect();
        sim.runFor(ofMillis(100));
        assertThat(sim.get(C).value().phase()).isEqualTo(Phase.AWAY);
        assertThat(sim.get(C).submit(Chatter.writeTo(B))).isFalse();

        sim.isolate(C);
        sim.runTo(ofMillis(12_500));
        assertThat(sim.get(A).value().line()).isEqualTo(12);

        sim.restart(A);
        sim.heal();
        sim.get(C).reconnect();
        sim.runFor(ofMillis(3000));
        assertAll(new RecoveryLine(1, 12, Phase.RUNNING));
        assertThat(restored(C).state().sent()).containsEntry(B, 1L);
    }

    @Test
    void aReturningProcessCatchesUpBeforeItTakesWhatWaitedForIt() {
        start("a");
        sim.get(C).disconnect();
        sim.runFor(ofMillis(100));
        sim.get(B).submit(Chatter.writeTo(C));
        sim.runTo(ofSeconds(9));
        assertThat(sim.trace().events(Delivered.class)).isEmpty();

        sim.get(C).reconnect();
        sim.runFor(ofMillis(100));
        assertAll(new RecoveryLine(0, 8, Phase.RUNNING));
        assertThat(sim.trace().events(Delivered.class)).hasSize(1);
    }

    @Test
    void allHaltWhileAMemberIsSuspectedAndRollBackWithItsReplacement() {
        start("a");
        sim.runTo(ofMillis(4500));
        sim.get(C).submit(Chatter.writeTo(B));
        sim.runFor(ofMillis(100));
        sim.crash(C);
        detector.suspect(C);
        sim.runFor(ofSeconds(20));
        assertThat(sim.get(A).value()).isEqualTo(new RecoveryLine(1, 4, Phase.HALTED));

        sim.restart(C);
        detector.trust(C);
        sim.runFor(ofMillis(500));
        assertAll(new RecoveryLine(1, 4, Phase.RUNNING));
        // No message had raised its index, yet it holds one that was never sent.
        assertThat(restored(B).state().received()).isEmpty();
    }

    @Test
    void aCommitThatReachedOnlyOneStoreIsRestoredEverywhere() {
        start("a");
        sim.runUntil(() -> sim.get(A).value().line() == 4, ofSeconds(5));
        sim.restart(B);
        sim.isolate(A);
        assertThat(sim.get(C).value().line()).isZero();
        sim.runFor(ofSeconds(1));
        sim.heal();
        sim.runFor(ofSeconds(2));

        assertThat(sim.ids()).allSatisfy(id -> assertThat(restored(id).line()).isEqualTo(4));
    }

    @Test
    void aFailingStoreStopsTheProcessAndARestartRecovers() {
        start("a");
        sim.runTo(ofSeconds(5));
        Simulation<Checkpoints> failing = sim;
        sim = null; // The check after each test takes a failed process for a violation.
        failing.process(B).store().setFailing(true);
        failing.runTo(ofSeconds(10));
        assertThat(failing.get(B).value()).isEqualTo(new RecoveryLine(0, 4, Phase.FAILED));
        assertThat(failing.get(B).submit(Chatter.writeTo(A))).isFalse();
        assertThat(failing.get(A).value().line()).isEqualTo(4);

        failing.process(B).store().setFailing(false);
        failing.restart(B);
        failing.runFor(ofSeconds(1));
        assertThat(failing.get(B).value()).isEqualTo(new RecoveryLine(1, 4, Phase.RUNNING));
    }

    @Test
    void refusesAnOpenGroup() {
        assertThatThrownBy(
                        () -> Simulation.builder().processes(A).openGroup().startEach(process -> attach(process, "a")))
                .hasMessageContaining("two-paca needs a fixed group");
    }

    /** Those named have a period of a second, and the others never reach a line by themselves. */
    private void start(String fast) {
        sim = Simulation.builder()
                .processes(A, B, C)
                .topology((from, to) -> LINKS.get(from).contains(to))
                .links(Link.delayed(ofMillis(10)))
                .recording()
                .startEach(process -> attach(process, fast));
    }

    private Checkpoints attach(SimulatedProcess<?> process, String fast) {
        CheckpointOptions options = CheckpointOptions.defaults()
                .withPeriod(fast.contains(process.id().name()) ? ofSeconds(1) : ofHours(1))
                .withPeriodsPerLine(4);
        return Checkpointing.halting(
                process.node(), neighbours.get(process.id()), detector, process.store(), new Chatter(process), options);
    }

    private void assertAll(RecoveryLine expected) {
        assertThat(sim.ids()).extracting(id -> sim.get(id).value()).containsOnly(expected);
    }

    private Restored restored(ProcessId id) {
        return Iterables.getOnlyElement(Iterables.filter(
                        sim.trace().events(Restored.class),
                        event -> event.process().equals(id)))
                .value();
    }
}
