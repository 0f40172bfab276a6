package org.fdkit.detectors.classic;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.detectors.Timeouts;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checker;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Verdict;

/** Links and verdicts that the tests of this package share. */
final class Runs {
    static final Duration PERIOD = ofMillis(100);

    /** One of any four messages arrives within 120 ms, so heartbeats a {@link #PERIOD} apart leave gaps of up to 520 ms. */
    static final Link ADD =
            Link.delayed(ofMillis(10), ofMillis(120)).withLoss(0.7).withAtMostInARow(3);

    private Runs() {}

    static ClassicOptions options(Timeouts timeouts) {
        return ClassicOptions.defaults().withPeriod(PERIOD).withTimeouts(timeouts);
    }

    static void assertKeeps(Simulation<?> sim, Guarantee guarantee) {
        Checkers.of(guarantee).check(sim.trace()).orThrow();
    }

    static void assertFails(Simulation<?> sim, Checker checker) {
        assertThat(checker.check(sim.trace()).kind()).isIn(Verdict.Kind.NOT_CONVERGED, Verdict.Kind.VIOLATED);
    }

    static List<SuspicionChange> changesAt(Simulation<FailureDetector> sim, ProcessId id) {
        List<SuspicionChange> changes = new ArrayList<>();
        sim.get(id).addListener(changes::add);
        return changes;
    }
}
