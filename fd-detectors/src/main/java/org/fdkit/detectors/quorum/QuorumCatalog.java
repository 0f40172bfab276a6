package org.fdkit.detectors.quorum;

import java.util.List;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.CatalogProvider;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;

/** Registers the quorum detectors. */
public final class QuorumCatalog implements CatalogProvider {
    @Override
    public List<Algorithm> algorithms() {
        return List.of(Algorithm.builder(EchoQuorum.ID, Algorithm.Kind.DETECTOR)
                .summary("Names n - f members that answer round trips; with k = 1 and the largest f, a majority.")
                .gives(ClassTerm.of("sigma-k", "k"))
                .parameter(Parameter.ranged(
                        "k",
                        "the most quorums that may be disjoint",
                        arguments -> 1,
                        arguments -> arguments.nodes() - 1))
                .parameter(Parameter.ranged(
                        "f",
                        "processes that may crash",
                        arguments -> 0,
                        arguments -> EchoQuorum.mostCrashes(arguments.nodes(), arguments.integer("k"))))
                .parameter(Parameter.duration(
                        "detect-within",
                        "the time to report that the quorum is lost",
                        EchoQuorum.DEFAULT_DETECT_WITHIN))
                .precondition("f(k + 1) < kn")
                .assuming(Assumptions.of(Assumptions.Timing.ASYNCHRONOUS)
                        .withMaxCrashes(arguments -> arguments.integer("f"))
                        .withRestarts())
                .cost(Load.QUADRATIC, "about n - f - 1 small round trips per process every half of detect-within")
                .reference("Bonnet and Raynal, 2009, Looking for the Weakest Failure Detector for k-Set Agreement in"
                        + " Message-Passing Systems")
                .build((node, arguments) -> EchoQuorum.sigmaK(
                        node, arguments.integer("k"), arguments.integer("f"), arguments.duration("detect-within"))));
    }
}
