package org.fdkit.testkit.check;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.fdkit.ProcessId;
import org.fdkit.output.PartitionedLeader;
import org.fdkit.output.PartitionedQuorum;
import org.fdkit.output.PartitionedUpsilon;

/** Checks the partitioned classes, whose components it recovers from the answers. */
final class ComponentChecks<T> {
    private final Trace trace;
    private final List<Span<T>> answers;
    private final ToIntFunction<T> bound;
    private final Collection<Set<ProcessId>> components;

    private ComponentChecks(
            Trace trace, List<Span<T>> answers, ToIntFunction<T> bound, Collection<Set<ProcessId>> components) {
        this.trace = trace;
        this.answers = answers;
        this.bound = bound;
        this.components = components;
    }

    static Checker piOmega(int k) {
        return trace -> {
            List<Span<PartitionedLeader>> answers = trace.answers(PartitionedLeader.class);
            var checks = new ComponentChecks<>(
                    trace, answers, PartitionedLeader::bound, byId(answers, PartitionedLeader::component));
            return checks.ids(PartitionedLeader::component)
                    .and(checks.budget(k))
                    .and(checks.someLive(
                            (component, tail) -> checks.leadersSettled(tail, PartitionedLeader::isLeader)));
        };
    }

    static Checker piOmegaUpsilon(int k) {
        return trace -> {
            List<Span<PartitionedUpsilon>> answers = trace.answers(PartitionedUpsilon.class);
            var checks = new ComponentChecks<>(
                    trace, answers, PartitionedUpsilon::bound, byId(answers, PartitionedUpsilon::component));
            return checks.ids(PartitionedUpsilon::component)
                    .and(checks.budget(k))
                    .and(checks.someLive((component, tail) -> {
                        PartitionedUpsilon first = tail.get(0).value();
                        Set<ProcessId> survivors = Sets.intersection(component, trace.correct());
                        return tail.stream().allMatch(span -> span.value().set().equals(first.set()))
                                && Sets.union(component, checks.unplaced()).containsAll(first.set())
                                && !first.set().equals(survivors)
                                && (!first.set().isEmpty() || survivors.size() <= first.bound());
                    }));
        };
    }

    static Checker partitionedPi(int k) {
        return trace -> {
            List<Span<PartitionedQuorum>> answers = trace.answers(PartitionedQuorum.class);
            var checks = new ComponentChecks<>(trace, answers, PartitionedQuorum::bound, byQuorums(answers));
            return quorumsIntersect(checks)
                    .and(checks.budget(k))
                    .and(checks.someLive((component, tail) -> checks.leadersSettled(tail, PartitionedQuorum::isLeader)
                            && tail.stream()
                                    .map(span -> span.value().quorum())
                                    .allMatch(quorum ->
                                            !quorum.isEmpty() && trace.correct().containsAll(quorum))));
        };
    }

    private static <T> Collection<Set<ProcessId>> byId(List<Span<T>> answers, Function<T, OptionalInt> id) {
        Map<Integer, Set<ProcessId>> components = new TreeMap<>();
        for (Span<T> span : answers) {
            id.apply(span.value())
                    .ifPresent(known -> components
                            .computeIfAbsent(known, key -> new TreeSet<>())
                            .add(span.process()));
        }
        return components.values();
    }

    /** A quorum lies in its owner's component, so the two are linked. */
    private static Collection<Set<ProcessId>> byQuorums(List<Span<PartitionedQuorum>> answers) {
        List<Set<ProcessId>> components = new ArrayList<>();
        for (Span<PartitionedQuorum> span : answers) {
            if (!span.value().quorum().isEmpty()) {
                Set<ProcessId> linked = Sets.union(span.value().quorum(), Set.of(span.process()));
                Set<ProcessId> merged = new TreeSet<>(linked);
                components.stream()
                        .filter(other -> !Collections.disjoint(other, linked))
                        .forEach(merged::addAll);
                components.removeIf(merged::containsAll);
                components.add(merged);
            }
        }
        return components;
    }

    private static Verdict quorumsIntersect(ComponentChecks<PartitionedQuorum> checks) {
        for (Set<ProcessId> component : checks.components) {
            Set<Set<ProcessId>> earlier = new LinkedHashSet<>();
            for (Span<PartitionedQuorum> span : of(component, checks.answers)) {
                Set<ProcessId> quorum = span.value().quorum();
                if (!quorum.isEmpty()
                        && earlier.add(quorum)
                        && earlier.stream().anyMatch(other -> Collections.disjoint(other, quorum))) {
                    return Verdict.violated(
                            checks.trace,
                            span,
                            "the quorum " + quorum + " misses another of the component " + component);
                }
            }
        }
        return Verdict.passed();
    }

    private Verdict ids(Function<T, OptionalInt> id) {
        Map<ProcessId, OptionalInt> first = new HashMap<>();
        Predicate<Span<T>> hasId = span -> id.apply(span.value()).isPresent();
        answers.stream().filter(hasId).forEach(span -> first.putIfAbsent(span.process(), id.apply(span.value())));
        return Checkers.always(
                        trace,
                        answers,
                        hasId.negate().or(span -> id.apply(span.value()).equals(first.get(span.process()))),
                        "stay in one component")
                .and(Checkers.inTail(trace, answers, hasId, "know its component"));
    }

    /** A process whose component never showed is counted where it costs least: with the largest bound. */
    private Verdict budget(int k) {
        List<Integer> bounds = components.stream().map(this::largestBound).toList();
        int largest = bounds.stream().max(Comparator.naturalOrder()).orElse(0);
        long sum =
                bounds.stream().mapToLong(Integer::longValue).sum() + Math.max(0, largestBound(unplaced()) - largest);
        return sum <= k
                ? Verdict.passed()
                : Verdict.failed(
                        Verdict.Kind.VIOLATED,
                        trace,
                        "the largest bounds of the components " + components + " sum to " + sum + ", more than " + k);
    }

    private Verdict someLive(BiPredicate<Set<ProcessId>, List<Span<T>>> isLive) {
        return Checkers.eventually(ignored -> {
                    for (Set<ProcessId> component : components) {
                        List<Span<T>> tail = of(component, trace.tail(answers));
                        if (tail.stream()
                                                .map(Span::value)
                                                .mapToInt(bound)
                                                .distinct()
                                                .count()
                                        == 1
                                && isLive.test(component, tail)) {
                            return Verdict.passed();
                        }
                    }
                    return Verdict.failed(
                            Verdict.Kind.NOT_CONVERGED, trace, "none of the components " + components + " has settled");
                })
                .check(trace);
    }

    private boolean leadersSettled(List<Span<T>> tail, Predicate<T> isLeader) {
        Set<ProcessId> leaders = new HashSet<>();
        Set<ProcessId> followers = new HashSet<>();
        tail.forEach(span -> (isLeader.test(span.value()) ? leaders : followers).add(span.process()));
        return Collections.disjoint(leaders, followers)
                && !leaders.isEmpty()
                && leaders.size() <= bound.applyAsInt(tail.get(0).value());
    }

    private int largestBound(Set<ProcessId> processes) {
        return of(processes, answers).stream()
                .map(Span::value)
                .mapToInt(bound)
                .max()
                .orElse(0);
    }

    private Set<ProcessId> unplaced() {
        Set<ProcessId> rest = new TreeSet<>(trace.processes());
        components.forEach(rest::removeAll);
        return rest;
    }

    private static <T> List<Span<T>> of(Set<ProcessId> processes, List<Span<T>> spans) {
        return spans.stream().filter(span -> processes.contains(span.process())).toList();
    }
}
