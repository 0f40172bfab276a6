package org.fdkit.testkit.sweep;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Splitter;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.fdkit.ProcessId;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.fdkit.testkit.Link;

/** Reads the links and graphs of a scenario. */
final class Notation {
    static final String FULL_MESH = "full";
    static final String NO_LINKS = "none";

    private static final Pattern EDGE = Pattern.compile("(\\w+)([->])(\\w+)");

    private Notation() {}

    /** Reads {@code MIN MAX [loss=P] [bursts=P/LENGTH] [duplication=P] [late=P/DURATION] [in-a-row=N]}. */
    static Link link(String text) {
        List<String> words = Fault.split(text);
        checkArgument(words.size() >= 2, "link %s must begin with its least and greatest delay", Text.quote(text));
        Link link = Link.delayed(Durations.parse(words.get(0)), Durations.parse(words.get(1)));
        for (String option : words.subList(2, words.size())) {
            List<String> parts = Splitter.onPattern("[=/]").splitToList(option);
            link = switch (parts.get(0) + "/" + (parts.size() - 1)) {
                case "loss/1" -> link.withLoss(Double.parseDouble(parts.get(1)));
                case "bursts/2" ->
                    link.withLossBursts(Double.parseDouble(parts.get(1)), Double.parseDouble(parts.get(2)));
                case "duplication/1" -> link.withDuplication(Double.parseDouble(parts.get(1)));
                case "late/2" -> link.withReordering(Double.parseDouble(parts.get(1)), Durations.parse(parts.get(2)));
                case "in-a-row/1" -> link.withAtMostInARow(Integer.parseInt(parts.get(1)));
                default ->
                    throw new IllegalArgumentException("link option " + Text.quote(option)
                            + " is none of loss=P, bursts=P/LENGTH, duplication=P, late=P/DURATION and in-a-row=N");
            };
        }
        return link;
    }

    /** Checks the form of a graph, whose processes may not be known yet. */
    static void checkGraph(String text) {
        if (!text.equals(FULL_MESH) && !text.equals(NO_LINKS)) {
            checkArgument(!text.isBlank(), "a graph with no links is written %s", NO_LINKS);
            Fault.split(text).forEach(Notation::edge);
        }
    }

    /** Reads {@code full}, {@code none}, or links such as {@code a-b} (both ways) and {@code a>c} (one way). */
    static BiPredicate<ProcessId, ProcessId> graph(String text, List<ProcessId> ids) {
        if (text.equals(FULL_MESH) || text.equals(NO_LINKS)) {
            boolean linked = text.equals(FULL_MESH);
            return (from, to) -> linked;
        }
        SetMultimap<ProcessId, ProcessId> links = HashMultimap.create();
        for (String edge : Fault.split(text)) {
            Matcher matcher = edge(edge);
            ProcessId from = ProcessId.of(matcher.group(1));
            ProcessId to = ProcessId.of(matcher.group(3));
            checkArgument(ids.contains(from) && ids.contains(to), "link %s names a process outside %s", edge, ids);
            links.put(from, to);
            if (matcher.group(2).equals("-")) {
                links.put(to, from);
            }
        }
        return links::containsEntry;
    }

    private static Matcher edge(String text) {
        Matcher matcher = EDGE.matcher(text);
        checkArgument(matcher.matches(), "%s is not a link like a-b or a>b", Text.quote(text));
        return matcher;
    }
}
