package org.fdkit.testkit.agreement;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Condition;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Scenario;

/**
 * Makes a lease short enough to change hands many times amid the faults, and adds the pauses, isolations and restarts
 * that outlast a grant.
 */
final class LeaseTrouble implements Condition {
    private static final int MOST_OUTAGES = 6;

    @Override
    public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
        Scenario shaped = new Reboots().shape(drawn, arguments, random);
        Duration duration = arguments.duration("duration");
        if (!drawn.arguments().containsKey("duration")) {
            duration = ofMillis(Draws.pick(random, List.of(200, 400, 800)));
            shaped = shaped.withArgument("duration", duration)
                    .withLinks("1ms " + Durations.format(duration.dividedBy(Draws.pick(random, List.of(10, 50)))))
                    .withEnd(drawn.stabilisation().multipliedBy(2).plusSeconds(1));
        }
        for (int left = random.nextInt(MOST_OUTAGES + 1); left > 0; left--) {
            Duration length = Draws.between(random, duration.dividedBy(4), duration.multipliedBy(2));
            if (length.compareTo(drawn.stabilisation()) < 0) {
                Duration time = Draws.between(
                        random, Duration.ZERO, drawn.stabilisation().minus(length));
                ProcessId victim = Draws.pick(random, drawn.ids());
                shaped = shaped.withFault(
                        random.nextBoolean()
                                ? Fault.at(time, "pause", victim, length)
                                : Fault.at(time, "partition", length, victim));
            }
        }
        return shaped;
    }
}
