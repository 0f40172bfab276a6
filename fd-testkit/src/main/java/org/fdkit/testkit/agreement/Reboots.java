package org.fdkit.testkit.agreement;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Condition;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Scenario;

/** Adds crashes at writes to the store, each followed by a restart, and now and then a restart of every process. */
final class Reboots implements Condition {
    /** The longest that a process waits for its fatal write. */
    private static final Duration DOOMED = ofMillis(300);

    private static final int MOST_REBOOTS = 6;
    private static final int LATEST_WRITE = 4;

    @Override
    public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
        Scenario shaped = drawn;
        Duration latest = drawn.stabilisation().minus(DOOMED);
        for (int left = random.nextInt(MOST_REBOOTS + 1); left > 0; left--) {
            ProcessId victim = Draws.pick(random, drawn.correct());
            // Most writes come as the first instances start.
            Duration time = Draws.between(random, ofMillis(1), random.nextInt(3) == 0 ? DOOMED : latest);
            String when = random.nextBoolean() ? "before" : "after";
            shaped = shaped.withFault(
                            Fault.at(time, "crash-writing", victim, when, Draws.between(random, 1, LATEST_WRITE)))
                    .withFault(Fault.at(time.plus(Draws.between(random, ofMillis(1), DOOMED)), "restart", victim));
        }
        if (random.nextInt(4) == 0) {
            Duration time = Draws.between(random, ofMillis(1), latest);
            for (ProcessId id : drawn.correct()) {
                shaped = shaped.withFault(Fault.at(time, "restart", id));
            }
        }
        return shaped;
    }
}
