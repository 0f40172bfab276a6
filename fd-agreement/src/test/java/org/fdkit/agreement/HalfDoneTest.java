package org.fdkit.agreement;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.agreement.Cluster.A;
import static org.fdkit.agreement.Cluster.B;
import static org.fdkit.agreement.Cluster.C;
import static org.fdkit.agreement.Cluster.propose;
import static org.fdkit.agreement.Cluster.result;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.fdkit.Guarantee;
import org.fdkit.Oracles;
import org.fdkit.ProcessId;
import org.fdkit.QuorumOracle;
import org.fdkit.problem.Agreement;
import org.fdkit.spi.Codec;
import org.fdkit.spi.Registers;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Operations that stall between their two phases, which drawn schedules seldom bring about. */
class HalfDoneTest {
    private final Cluster cluster = new Cluster();
    private final Map<ProcessId, Set<ProcessId>> quorums = new HashMap<>();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void acceptorKeepsItsPromiseAgainstAnEarlierBallot(boolean restarts) {
        Simulation<Agreement<String>> sim = paxos();
        CompletableFuture<String> earlier = propose(sim, A, "x");
        CompletableFuture<String> later = propose(sim, C, "x");
        cutBetweenPhases(sim, A, () -> sim.cut(A, B));
        cluster.elect(C);
        cutBetweenPhases(sim, C, () -> sim.cut(C, B));
        if (restarts) {
            sim.restart(B);
        }

        sim.heal(A, B);
        sim.runFor(ofSeconds(40));
        assertThat(earlier).isNotDone();

        sim.heal(C, B);
        assertThat(result(sim, later)).isEqualTo("c");
        assertThat(result(sim, earlier)).isEqualTo("c");
    }

    /** A leader hears its own promise first, so the two cases bring the votes in opposite orders. */
    @ParameterizedTest
    @ValueSource(strings = {"a", "b"})
    void newLeaderAdoptsTheValueOfTheLatestBallot(String name) {
        Simulation<Agreement<String>> sim = paxos();
        CompletableFuture<String> acceptedByOne = propose(sim, A, "x");
        CompletableFuture<String> chosenUnawares = propose(sim, C, "x");
        cutBetweenPhases(sim, A, () -> sim.cut(A, B));
        cluster.elect(C);
        cutBetweenPhases(sim, C, () -> sim.cut(B, C));
        assertThat(acceptedByOne).isNotDone();
        assertThat(chosenUnawares).isNotDone();

        ProcessId leader = ProcessId.of(name);
        sim.crash(C);
        sim.restart(A);
        sim.heal();
        quorums.put(leader, Set.of(A, B));
        cluster.elect(leader);
        assertThat(result(sim, propose(sim, leader, "x"))).isEqualTo("c");
    }

    @Test
    void readThatSawAHalfDoneWriteMakesLaterReadsSeeIt() {
        Simulation<Registers> sim =
                start(process -> SharedRegisters.replicated(process.node(), quorum(process), process.store()));
        byte[] value = {1};
        CompletableFuture<Void> write = sim.get(A).write("x", value);
        cutBetweenPhases(sim, A, () -> sim.cut(A, B));
        sim.heal(A, C);
        sim.heal(C, A);

        quorums.put(C, Set.of(A, C));
        assertThat(result(sim, sim.get(C).read("x"))).contains(value);
        quorums.put(B, Set.of(B, C));
        assertThat(result(sim, sim.get(B).read("x"))).contains(value);
        assertThat(write).isNotDone();
    }

    /** The caller has heard b but awaits all three. After the cut, it and b are made a quorum. */
    private void cutBetweenPhases(Simulation<?> sim, ProcessId caller, Runnable cut) {
        sim.runFor(ofSeconds(1));
        cut.run();
        quorums.put(caller, Set.of(caller, B));
        sim.runFor(ofSeconds(1));
    }

    private Simulation<Agreement<String>> paxos() {
        return start(process -> Consensus.paxos(
                process.node(), cluster.leader(process), quorum(process), process.store(), Codec.utf8()));
    }

    /** Starts three processes, of which a and c are apart. */
    private static <T> Simulation<T> start(Function<SimulatedProcess<?>, T> setup) {
        Simulation<T> sim = Simulation.builder().processes(3).startEach(setup);
        sim.cutBothWays(A, C);
        return sim;
    }

    private QuorumOracle quorum(SimulatedProcess<?> process) {
        QuorumOracle oracle = () -> quorums.getOrDefault(process.id(), Set.of(A, B, C));
        return Oracles.assume(oracle, Guarantee.sigma());
    }
}
