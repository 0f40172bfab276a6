package org.fdkit.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.fdkit.Guarantee;
import org.fdkit.reductions.Plan;
import org.fdkit.reductions.Planner;
import org.fdkit.spi.Text;
import org.fdkit.spi.catalog.Assumptions.Timing;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "plan",
        description = "Prints the cheapest chain of reductions to a class, or why there is none (exit 1).",
        sortOptions = false,
        sortSynopsis = false,
        footer = {
            "%nA class is its id, with each subscript after a colon.",
            "%nExample:",
            "  fdkit plan --have lk:2 --want omega-k:2 --nodes 5 --crashes 2",
            "  fdkit plan --want consensus --nodes 5 --crashes 2 \\",
            "    --allow eventual-unknown-bound"
        })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class PlanCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--have",
            paramLabel = "CLASS",
            split = ",",
            description = "A class at hand, or registers. Repeat it, or use commas.")
    List<String> have = new ArrayList<>();

    @Option(names = "--want", paramLabel = "CLASS", required = true, description = "The class or problem wanted.")
    String want;

    @Option(names = "--nodes", paramLabel = "N", required = true, description = "The size of the group.")
    int nodes;

    @Option(names = "--crashes", paramLabel = "F", required = true, description = "How many may crash.")
    int crashes;

    @Option(
            names = "--allow",
            paramLabel = "ASSUMPTION",
            split = ",",
            description = "A timing that steps may rely on: average-delay, eventual-unknown-bound, eventual-known-bound"
                    + " or synchronous, each of which allows those before it. Or an entry's named condition.")
    List<String> allowed = new ArrayList<>();

    @Override
    public Integer call() {
        Planner planner = Planner.forGroup(nodes, crashes);
        for (String key : have) {
            planner = planner.withInput(Guarantee.parse(key));
        }
        List<String> conditions = new ArrayList<>(allowed);
        // Weakest first, so that the strongest timing named is the one that stays.
        for (Timing timing : Timing.values()) {
            if (conditions.removeIf(Text.words(timing).replace(' ', '-')::equals)) {
                planner = planner.withTiming(timing);
            }
        }
        for (String condition : conditions) {
            planner = planner.withCondition(condition);
        }
        Plan plan = planner.plan(Guarantee.parse(want));
        plan.toString().lines().forEach(spec.commandLine().getOut()::println);
        return plan.verdict() == Plan.Verdict.PLANNED ? 0 : 1;
    }
}
