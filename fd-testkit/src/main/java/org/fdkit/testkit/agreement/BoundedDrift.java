package org.fdkit.testkit.agreement;

import com.google.common.collect.Iterables;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.sweep.Condition;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Scenario;

/** Clocks keep within the argument {@code max-drift}. Most run at one edge of it or the other, for the whole run. */
final class BoundedDrift implements Condition {
    @Override
    public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
        Scenario shaped = drawn.withoutFaults(BoundedDrift::setsRate);
        for (ProcessId id : drawn.ids()) {
            BigDecimal stray = bound(arguments).multiply(BigDecimal.valueOf(random.nextInt(3) - 1));
            shaped = shaped.withFault(Fault.at(Duration.ZERO, "clock", id, BigDecimal.ONE.add(stray)));
        }
        return shaped;
    }

    @Override
    public Verdict check(Run run, Trace trace) {
        for (Fault fault : Iterables.filter(run.scenario().faults(), BoundedDrift::setsRate)) {
            BigDecimal stray = new BigDecimal(fault.word(1)).subtract(BigDecimal.ONE);
            if (stray.abs().compareTo(bound(run.arguments())) > 0) {
                return Verdict.assumptionNotMet(trace, "\"" + fault + "\" exceeds max-drift");
            }
        }
        return Verdict.passed();
    }

    private static boolean setsRate(Fault fault) {
        return fault.verb().equals("clock");
    }

    private static BigDecimal bound(Arguments arguments) {
        return BigDecimal.valueOf(arguments.decimal("max-drift"));
    }
}
