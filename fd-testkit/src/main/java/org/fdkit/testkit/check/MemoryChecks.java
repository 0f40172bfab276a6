package org.fdkit.testkit.check;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.fdkit.ProcessId;
import org.fdkit.output.CrashReport;
import org.fdkit.output.SubsetLeader;
import org.fdkit.testkit.internal.Draws;

/** The classes of shared memory: k-anti-Ω, Υ, QP and Ω*. */
final class MemoryChecks {
    /** In a larger group Ω* is asked about a sample of the sets. */
    private static final int MOST_PROCESSES_FOR_ALL_SETS = 10;

    private MemoryChecks() {}

    static Checker upsilon() {
        return Checkers.eventually(MemoryChecks::upsilonInTail);
    }

    static Checker qp() {
        return Checkers.eventually(MemoryChecks::qpInTail).and(MemoryChecks::qpAlways);
    }

    static Checker omegaStar() {
        return Checkers.eventually(MemoryChecks::omegaStarInTail).and(MemoryChecks::omegaStarAlways);
    }

    static Checker kAntiOmega(int k) {
        Checker sized = trace -> Checkers.always(
                trace,
                trace.sets(),
                span -> span.value().size() == trace.processes().size() - k
                        && trace.processes().containsAll(span.value()),
                "name all but " + k + " of the processes");
        return sized.and(Checkers.eventually(trace -> {
            Set<ProcessId> spared = new HashSet<>(trace.correct());
            trace.tail(trace.sets()).forEach(span -> spared.removeAll(span.value()));
            return spared.isEmpty()
                    ? Verdict.failed(Verdict.Kind.NOT_CONVERGED, trace, "every correct process is still being named")
                    : Verdict.passed();
        }));
    }

    private static Verdict upsilonInTail(Trace trace) {
        Set<ProcessId> first = trace.tail(trace.sets()).get(0).value();
        return Checkers.inTail(
                trace,
                trace.sets(),
                span -> span.value().equals(first) && !first.isEmpty() && !first.equals(trace.correct()),
                "keep to one set, which is neither empty nor that of the correct processes");
    }

    /** A process may first be trusted after it has crashed. */
    private static Verdict qpAlways(Trace trace) {
        Map<ProcessId, Optional<Duration>> crashTimes = Maps.toMap(trace.processes(), trace::crashTime);
        Map<ProcessId, CrashReport> previous = new HashMap<>();
        for (Span<CrashReport> span : trace.answers(CrashReport.class)) {
            CrashReport now = span.value();
            CrashReport before = previous.put(span.process(), now);
            if (!Collections.disjoint(now.trusted(), now.crashed())) {
                return Verdict.violated(trace, span, "a process is both trusted and crashed in " + now);
            }
            if (before != null
                    && !(now.crashed().containsAll(before.crashed())
                            && Sets.union(now.trusted(), now.crashed()).containsAll(before.trusted()))) {
                return Verdict.violated(trace, span, "a process moves back from " + before + " to " + now);
            }
            for (ProcessId listed : now.crashed()) {
                if (crashTimes
                        .getOrDefault(listed, Optional.empty())
                        .filter(time -> time.compareTo(span.from()) <= 0)
                        .isEmpty()) {
                    return Verdict.violated(trace, span, listed + " is listed as crashed before it has");
                }
            }
        }
        return Verdict.passed();
    }

    private static Verdict qpInTail(Trace trace) {
        List<Span<CrashReport>> answers = trace.answers(CrashReport.class);
        Set<ProcessId> owed = new TreeSet<>();
        answers.forEach(span -> owed.addAll(span.value().trusted()));
        owed.removeAll(trace.correct());
        return Checkers.inTail(
                trace,
                answers,
                span -> span.value().trusted().equals(trace.correct())
                        && span.value().crashed().containsAll(owed),
                "trust just the correct processes and list " + owed + " as crashed");
    }

    private static Verdict omegaStarAlways(Trace trace) {
        List<Set<ProcessId>> sets = candidateSets(trace);
        return Checkers.always(
                trace,
                trace.answers(SubsetLeader.class),
                span -> sets.stream().allMatch(set -> set.contains(span.value().leader(set))),
                "name a member of each set");
    }

    private static Verdict omegaStarInTail(Trace trace) {
        List<Span<SubsetLeader>> tail = trace.tail(trace.answers(SubsetLeader.class));
        for (Set<ProcessId> set : candidateSets(trace)) {
            ProcessId agreed = null;
            for (Span<SubsetLeader> span : tail) {
                if (set.contains(span.process())) {
                    ProcessId leader = span.value().leader(set);
                    agreed = agreed == null ? leader : agreed;
                    if (!leader.equals(agreed) || !trace.correct().contains(leader)) {
                        return Verdict.notConverged(
                                trace,
                                span,
                                "the members of " + set + " must keep to one correct leader, but it names " + leader);
                    }
                }
            }
        }
        return Verdict.passed();
    }

    private static List<Set<ProcessId>> candidateSets(Trace trace) {
        Random random = Draws.stream(trace.seed(), "candidates");
        Stream<Set<ProcessId>> sets = trace.processes().size() <= MOST_PROCESSES_FOR_ALL_SETS
                ? Sets.powerSet(trace.processes()).stream()
                : Stream.concat(
                        Stream.of(trace.processes()),
                        Stream.generate(() -> Draws.someOf(random, trace.processes(), random.nextDouble()))
                                .limit(1L << MOST_PROCESSES_FOR_ALL_SETS));
        return sets.filter(set -> !set.isEmpty())
                .<Set<ProcessId>>map(ImmutableSortedSet::copyOf)
                .toList();
    }
}
