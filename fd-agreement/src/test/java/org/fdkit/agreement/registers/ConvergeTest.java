package org.fdkit.agreement.registers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.agreement.Cluster.A;
import static org.fdkit.agreement.Cluster.B;
import static org.fdkit.agreement.Cluster.C;
import static org.fdkit.agreement.Cluster.result;
import static org.fdkit.problem.Convergence.Grade.ABORT;
import static org.fdkit.problem.Convergence.Grade.ADOPT;
import static org.fdkit.problem.Convergence.Grade.COMMIT;

import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.fdkit.ProcessId;
import org.fdkit.agreement.RegisterAgreement;
import org.fdkit.problem.Convergence;
import org.fdkit.problem.Convergence.Result;
import org.fdkit.spi.Codec;
import org.fdkit.spi.Registers;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;

class ConvergeTest {
    @Test
    void latecomerAdoptsWhatWasCommitted() {
        var sim = start(id -> 1);

        assertThat(result(sim, sim.get(A).propose("x"))).isEqualTo(new Result<>(COMMIT, "x"));
        assertThat(result(sim, sim.get(B).propose("y"))).isEqualTo(new Result<>(ADOPT, "x"));
    }

    @Test
    void rivalsInLockStepBothAbort() {
        assertThat(inLockStep(id -> 1, "x", "y")).containsExactly(new Result<>(ABORT, "x"), new Result<>(ABORT, "y"));
    }

    @Test
    void allCommitIfTheValuesAreWithinTheBound() {
        assertThat(inLockStep(id -> 2, "x", "y", "x")).extracting(Result::grade).containsOnly(COMMIT);
    }

    @Test
    void boundOfZeroCommitsNothing() {
        assertThat(inLockStep(id -> 0, "x")).containsExactly(new Result<>(ABORT, "x"));
    }

    @Test
    void callerWithASmallerBoundAdoptsFromOneWithALarger() {
        assertThat(inLockStep(id -> id.equals(A) ? 2 : 1, "x", "y")).containsOnly(new Result<>(ADOPT, "x"));
    }

    @Test
    void secondProposalFailsEvenAfterARestart() {
        var sim = start(id -> 1);
        result(sim, sim.get(A).propose("x"));
        assertThatThrownBy(() -> result(sim, sim.get(A).propose("y"))).hasMessageContaining("proposed already");

        sim.restart(A);
        assertThatThrownBy(() -> result(sim, sim.get(A).propose("y"))).hasMessageContaining("proposed already");
        assertThat(result(sim, sim.get(C).propose("z")).value()).isEqualTo("x");
    }

    private static List<Result<String>> inLockStep(ToIntFunction<ProcessId> bound, String... values) {
        var sim = start(bound);
        var calls = IntStream.range(0, values.length)
                .mapToObj(rank -> sim.get(sim.ids().get(rank)).propose(values[rank]))
                .toList();
        return calls.stream().map(call -> result(sim, call)).toList();
    }

    private static Simulation<Convergence<String>> start(ToIntFunction<ProcessId> bound) {
        Registers registers = Registers.inProcess();
        return Simulation.builder()
                .processes(A, B, C)
                .start(node -> RegisterAgreement.converge(node, registers, bound.applyAsInt(node.id()), Codec.utf8()));
    }
}
