package org.fdkit.testkit.kset;

import java.util.Collections;
import java.util.List;
import org.fdkit.Guarantee;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.sweep.Registry;
import org.fdkit.testkit.sweep.SweepPlugin;

/** Teaches the sweep k-set agreement and its oracles. */
public final class KSetPlugin implements SweepPlugin {
    private static final List<String> CLASSES = List.of(
            "weak-omega-k",
            "anti-omega",
            "vector-omega-k",
            "sigma-k-plus",
            "pi-k",
            "box-pi-k",
            "vsigma-s",
            "zq",
            "pi-sigma",
            "z-s-k",
            "gz",
            "pi-sigma-bottom");

    /** For {@link java.util.ServiceLoader}. */
    public KSetPlugin() {}

    @Override
    public void register(Registry registry) {
        CLASSES.forEach(id -> registry.checker(id, Checkers::of));
        registry.leaderScript("weak-omega-k", (of, run) -> LeaderScripts.weakOmega(of.k(), run))
                .valueScript("anti-omega", (of, run) -> LeaderScripts.antiOmega(run))
                .valueScript("vector-omega-k", (of, run) -> LeaderScripts.vectorOmega(of.k(), run))
                .quorumScript("sigma-k-plus", (of, run) -> QuorumScripts.sigmaPlus(of.k(), run))
                .quorumScript("pi-k", (of, run) -> QuorumScripts.pi(of.k(), run))
                .quorumScript("box-pi-k", (of, run) -> QuorumScripts.boxPi(of.k(), run))
                .valueScript("vsigma-s", (of, run) -> QuorumScripts.vector(of.k(), 1, run))
                .valueScript("zq", (of, run) -> QuorumScripts.vector(of.k(), second(of), run))
                .valueScript("pi-sigma", (of, run) -> QuorumScripts.piSigma(of.k(), second(of), run))
                .valueScript("z-s-k", (of, run) -> QuorumScripts.z(bounds(of), run))
                .valueScript("gz", (of, run) -> QuorumScripts.z(of.parameters(), run));
        registry.workload("ssa", (of, run) -> new SimultaneousWorkload(run, bounds(of)))
                .workload("mixed-ssa", (of, run) -> new SimultaneousWorkload(run, of.parameters()))
                .workload("alpha", (of, run) -> new AlphaWorkload(run, of.k()))
                .input("ssa", (of, run) -> new ScriptedDecisions(bounds(of), run))
                .input(ExtractionCatalog.SOLVER, (of, run) -> Solvers.setAgreement(of.k(), run))
                .input(
                        ExtractionCatalog.SIMULTANEOUS_SOLVER,
                        (of, run) -> Solvers.simultaneous(of.k(), second(of), run))
                .condition("fastest-responder", new FastestResponder());
        Adjustments.register(registry);
    }

    private static List<Integer> bounds(Guarantee guarantee) {
        return Collections.nCopies(guarantee.k(), second(guarantee));
    }

    private static int second(Guarantee guarantee) {
        return guarantee.parameters().get(1);
    }
}
