package org.fdkit.testkit.agreement;

import java.util.Random;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Condition;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Scenario;

/** Any number of processes may crash, as long as enough come back to make a majority. */
final class MajorityEndsUp implements Condition {
    @Override
    public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
        Scenario shaped = drawn;
        while (2 * shaped.correct().size() <= shaped.nodes()) {
            shaped = shaped.withFault(Fault.at(shaped.stabilisation(), "restart", Draws.pick(random, shaped.faulty())));
        }
        return shaped;
    }

    @Override
    public Verdict check(Run run, Trace trace) {
        return 2 * trace.correct().size() > trace.processes().size()
                ? Verdict.passed()
                : Verdict.assumptionNotMet(trace, "only " + trace.correct() + " end up running");
    }
}
