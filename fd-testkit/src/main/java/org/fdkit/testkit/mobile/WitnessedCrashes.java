package org.fdkit.testkit.mobile;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.fdkit.ProcessId;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Condition;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Scenario;

/**
 * A correct process hears the last message of each one that crashes for good. Only neighbours notice a silence, so without
 * this nobody may ever suspect it. Such crashes are moved to a time when the network is stable and loses nothing of theirs.
 */
final class WitnessedCrashes implements Condition {
    static final String PROMPT_LINK = "1ms 10ms";

    private static final Duration MARGIN = ofSeconds(1);

    @Override
    public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
        Scenario scenario = drawn.withoutFaults(fault ->
                (fault.isFatal() || fault.isRestart()) && drawn.faulty().contains(fault.process(0)));
        Duration earliest = drawn.stabilisation().plus(MARGIN);
        for (ProcessId victim : drawn.faulty()) {
            scenario = scenario.withFault(Fault.at(
                    Draws.between(random, earliest, earliest.plus(MARGIN)),
                    Draws.pick(random, List.of("crash", "kill", "leave")),
                    victim));
            for (ProcessId witness : loses(drawn) ? drawn.correct() : Set.<ProcessId>of()) {
                scenario = scenario.withFault(Fault.at(drawn.stabilisation(), "link", victim, witness, PROMPT_LINK));
            }
        }
        return scenario.withEnd(drawn.end().plus(MARGIN.multipliedBy(4)));
    }

    @Override
    public Verdict check(Run run, Trace trace) {
        Duration earliest = run.scenario().stabilisation().plus(MARGIN);
        for (ProcessId crashed : trace.faulty()) {
            boolean witnessed = trace.crashTime(crashed).orElseThrow().compareTo(earliest) >= 0
                    && trace.correct().stream()
                            .anyMatch(witness -> run.simulation().isLinked(crashed, witness)
                                    && (!loses(run.scenario()) || isPrompt(run.scenario(), crashed, witness)));
            if (!witnessed) {
                return Verdict.assumptionNotMet(trace, "no correct process is sure to witness the crash of " + crashed);
            }
        }
        return Verdict.passed();
    }

    /** Tells whether the scenario makes this link prompt from stabilisation on. */
    static boolean isPrompt(Scenario scenario, ProcessId from, ProcessId to) {
        return scenario.faults().contains(Fault.at(scenario.stabilisation(), "link", from, to, PROMPT_LINK));
    }

    private static boolean loses(Scenario scenario) {
        return scenario.links().matches(".*(loss|bursts)=.*");
    }
}
