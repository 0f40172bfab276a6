package org.fdkit.testkit.mobile;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.fdkit.ProcessId;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Condition;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Scenario;

/** Each correct process ends up with d - f correct ones in range, and one of them with prompt links both ways. */
final class ResponsiveProcess implements Condition {
    @Override
    public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
        Set<String> links = new TreeSet<>(Splitter.on(' ').splitToList(drawn.graph()));
        ProcessId responsive = Draws.pick(random, drawn.correct());
        Scenario scenario = drawn;
        for (ProcessId process : drawn.correct()) {
            List<String> possible = Draws.shuffled(random, Sets.difference(drawn.correct(), Set.of(process))).stream()
                    .map(other -> process.compareTo(other) < 0 ? process + "-" + other : other + "-" + process)
                    .toList();
            for (String link : possible) {
                if (possible.stream().filter(links::contains).count() < neighboursNeeded(arguments)) {
                    links.add(link);
                }
            }
        }
        for (ProcessId other : Sets.difference(ImmutableSet.copyOf(drawn.ids()), Set.of(responsive))) {
            scenario = scenario.withFault(
                            Fault.at(drawn.stabilisation(), "link", responsive, other, WitnessedCrashes.PROMPT_LINK))
                    .withFault(
                            Fault.at(drawn.stabilisation(), "link", other, responsive, WitnessedCrashes.PROMPT_LINK));
        }
        return scenario.withGraph(String.join(" ", links));
    }

    @Override
    public Verdict check(Run run, Trace trace) {
        if (trace.correct().stream().anyMatch(id -> trace.neighbours(id).size() < neighboursNeeded(run.arguments()))) {
            return Verdict.assumptionNotMet(trace, "a correct process has fewer than d - f correct ones in range");
        }
        return trace.correct().stream()
                        .anyMatch(id -> trace.neighbours(id).stream()
                                .allMatch(other -> WitnessedCrashes.isPrompt(run.scenario(), id, other)
                                        && WitnessedCrashes.isPrompt(run.scenario(), other, id)))
                ? Verdict.passed()
                : Verdict.assumptionNotMet(trace, "no correct process has prompt links to all its neighbours");
    }

    private static int neighboursNeeded(Arguments arguments) {
        return arguments.integer("d") - arguments.integer("f") - 1;
    }
}
