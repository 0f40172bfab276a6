package org.fdkit.examples.detector;

import java.time.Duration;
import java.util.List;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.CatalogProvider;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;

/** Puts the detector in the catalog, where configuration by name and the simulation sweep find it. */
public final class MissedBeatsCatalog implements CatalogProvider {
    /** For the service loader. */
    public MissedBeatsCatalog() {}

    @Override
    public List<Algorithm> algorithms() {
        return List.of(Algorithm.builder(MissedBeats.ID, Algorithm.Kind.DETECTOR)
                .summary("Suspects a peer that misses too many beats, and allows more after each mistake.")
                .gives(ClassTerm.of("eventually-perfect"))
                .parameter(Parameter.duration("period", "time between beats", Duration.ofMillis(500)))
                .assuming(Assumptions.of(Assumptions.Timing.EVENTUAL_UNKNOWN_BOUND)
                        .withRestarts())
                .cost(Load.QUADRATIC, "n - 1 messages per process and period")
                .reference(
                        "After Chandra and Toueg, 1996, Unreliable Failure Detectors for Reliable Distributed Systems")
                .build((node, arguments) -> MissedBeats.attach(node, arguments.duration("period"))));
    }
}
