package org.fdkit.agreement.lease;

import java.util.List;
import org.fdkit.LeaderOracle;
import org.fdkit.agreement.LeaseOptions;
import org.fdkit.spi.StateStore;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.CatalogProvider;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;

/** Registers the lease. */
public final class LeaseCatalog implements CatalogProvider {
    @Override
    public List<Algorithm> algorithms() {
        LeaseOptions defaults = LeaseOptions.defaults();
        return List.of(Algorithm.builder(LeaderLease.ID, Algorithm.Kind.AGREEMENT)
                .summary("A lease that at most one node holds at any instant, with a fencing token.")
                .gives(ClassTerm.of("lease"), ClassTerm.of("omega"), ClassTerm.of("state-store"))
                .parameter(Parameter.duration("duration", "how long each grant lasts", defaults.duration()))
                .parameter(Parameter.of(
                        "max-drift", "how far a clock's rate may stray", Double.toString(defaults.maxDrift())))
                .precondition("clocks keep within max-drift; a majority ends up running")
                .assuming(Assumptions.of(Assumptions.Timing.EVENTUAL_KNOWN_BOUND)
                        .withDelayBound(
                                arguments -> arguments.duration("duration").dividedBy(10))
                        .withMaxCrashes(Arguments::nodes)
                        .withRestarts()
                        .withCondition("majority-ends-up")
                        .withCondition("bounded-clock-drift"))
                .cost(
                        Load.QUADRATIC,
                        "four round trips from the holder to each member per duration; one write per member and tenure")
                .reference("Gray and Cheriton, 1989, Leases: An Efficient Fault-Tolerant Mechanism for Distributed File"
                        + " Cache Consistency")
                .build((node, arguments) -> LeaderLease.attach(
                        node,
                        arguments.input(0, LeaderOracle.class),
                        arguments.input(1, StateStore.class),
                        defaults.withDuration(arguments.duration("duration"))
                                .withMaxDrift(arguments.decimal("max-drift")))));
    }
}
