package org.fdkit.reductions;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.reductions.Group.A;
import static org.fdkit.reductions.Group.B;
import static org.fdkit.reductions.Group.C;
import static org.fdkit.reductions.Group.D;

import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.testkit.FakeFailureDetector;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Verdict;
import org.junit.jupiter.api.Test;

class LeaderByAccusationsTest {
    private final ScriptedDetectors inputs = new ScriptedDetectors(Guarantee.eventuallyWeak());
    private final Simulation<LeaderOracle> sim =
            Group.of(4).links(Group.lossy()).start(node -> Reductions.leader(node, inputs.at(node)));

    @Test
    void settlesOnTheOneProcessThatIsSparedHoweverOftenItWasAccusedBefore() {
        inputs.lieFor(sim, ofSeconds(10));
        inputs.lieFor(sim, ofSeconds(30), C);
        Group.check(sim, Guarantee.omega());
        assertThat(sim.leadersOf(A)).containsExactly(C);
        assertThat(sim.get(A).guarantee()).contains(Guarantee.omega());
    }

    @Test
    void oneWitnessForEachCrashIsEnough() {
        sim.crash(A, B);
        inputs.at(C).suspect(A);
        inputs.at(D).suspect(B);
        sim.runFor(ofSeconds(10));
        Group.check(sim, Guarantee.omega());
    }

    @Test
    void neverSettlesIfNobodyIsSpared() {
        inputs.lieFor(sim, ofSeconds(20));
        assertThat(Group.verdict(sim, Guarantee.omega())).isEqualTo(Verdict.Kind.NOT_CONVERGED);
    }

    @Test
    void refusesALimitedScope() {
        assertThatThrownBy(() -> Reductions.leader(Group.nodeAmong(3), new FakeFailureDetector(Guarantee.strong(2))))
                .hasMessageContaining("the input is S_2 and n = 3");
    }
}
