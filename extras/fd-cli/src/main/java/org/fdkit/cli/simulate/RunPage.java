package org.fdkit.cli.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.io.Resources;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.sweep.Outcome;
import org.fdkit.testkit.sweep.Scenario;

/** One run as a self-contained page, which has no script and loads nothing. */
public final class RunPage {
    private static final Pattern SLOT = Pattern.compile("\\$\\{(\\w+)}");

    private RunPage() {}

    /** Returns the page's HTML. */
    public static String render(String algorithm, Outcome outcome) throws IOException {
        String title = algorithm + " as " + outcome.guarantee().symbol() + ", seed "
                + outcome.scenario().seed();
        return render(title, outcome.trace(), outcome.scenario(), outcome.verdict(), Figures.of(outcome));
    }

    static String render(String title, Trace trace, Scenario scenario, Verdict verdict, Map<String, String> figures)
            throws IOException {
        Map<String, String> slots = Map.of(
                "title", Svg.escape(title),
                "result", verdict.isPassed() ? "passed" : "failed",
                "verdict", Svg.escape(verdict.toString()),
                "figures",
                        figures.entrySet().stream()
                                .map(figure -> "<div><dt>" + Svg.escape(figure.getKey()) + "</dt><dd>"
                                        + Svg.escape(figure.getValue()) + "</dd></div>")
                                .collect(Collectors.joining()),
                "chart", Chart.draw(trace, scenario, verdict),
                "scenario", Svg.escape(scenario.toString()));
        String template = Resources.toString(Resources.getResource(RunPage.class, "run.html"), UTF_8);
        // One pass, so that a name which looks like a slot stays a name.
        return SLOT.matcher(template)
                .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(slots.get(slot.group(1)))));
    }
}
