package org.fdkit.testkit.sweep;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Makes a failing scenario smaller, step by step, for as long as it fails in the same way. */
final class Shrinker {
    private static final int MAX_RUNS = 300;
    private static final int MOST_LETTERED_NODES = 26;

    private final Sweep sweep;
    private Outcome best;
    private int runs;

    private Shrinker(Sweep sweep, Outcome failure) {
        this.sweep = sweep;
        best = failure;
    }

    static Outcome shrink(Sweep sweep, Outcome failure) {
        Shrinker shrinker = new Shrinker(sweep, failure);
        boolean smaller = true;
        while (smaller) {
            smaller = shrinker.candidates().stream().anyMatch(shrinker::stillFails);
        }
        return shrinker.best;
    }

    /** Returns the scenarios one step smaller, the boldest first. */
    private List<Scenario> candidates() {
        Scenario scenario = best.scenario();
        List<Scenario> candidates = new ArrayList<>();
        List<Fault> faults = scenario.faults();
        for (int chunk = faults.size(); chunk > 0; chunk /= 2) {
            for (List<Fault> left : Lists.partition(faults, chunk)) {
                candidates.add(scenario.withoutFaults(left::contains));
            }
        }
        if (scenario.nodes() > 1
                && scenario.nodes() <= MOST_LETTERED_NODES
                && scenario.graph().equals(Notation.FULL_MESH)) {
            Pattern last = Pattern.compile("\\b" + scenario.ids().get(scenario.nodes() - 1) + "\\b");
            candidates.add(scenario.withNodes(scenario.nodes() - 1)
                    .withoutFaults(fault -> last.matcher(fault.textFrom(0).replace("in-a-row", ""))
                            .find()));
        }
        List<String> links = Fault.split(scenario.links());
        if (links.size() > 2) {
            candidates.add(scenario.withLinks(links.get(0) + " " + links.get(1)));
        }
        return candidates;
    }

    private boolean stillFails(Scenario candidate) {
        if (!sweep.isLegal(candidate) || runs++ >= MAX_RUNS) {
            return false;
        }
        Outcome outcome;
        try {
            outcome = sweep.run(candidate);
        } catch (IllegalArgumentException refused) {
            // An argument may name the process that was taken out. That must not hide the failure being shrunk.
            return false;
        }
        boolean fails = outcome.verdict().kind() == best.verdict().kind();
        best = fails ? outcome : best;
        return fails;
    }
}
