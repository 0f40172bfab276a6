package org.fdkit.testkit.check;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Decides whether a {@link History} is linearizable: whether its calls can be put in one order that a sequential object
 * would accept and that keeps real-time order. A pending call may be placed or left out. With transactions as the calls,
 * this is strict serializability. Immutable.
 *
 * <p><b>Cost:</b> exponential in the number of calls that overlap, so the search has a budget.
 *
 * <p><b>Reference:</b> Dziuma, Fatourou and Kanellou, 2014, Consistency for Transactional Memory Computing.
 *
 * @param <O> an operation together with its result
 */
public final class HistoryChecker<O> {
    private static final long DEFAULT_BUDGET = 1_000_000;

    /** What the search found. */
    public enum Conclusion {
        /** There is a legal order. */
        CONSISTENT,
        /** The budget ran out first. */
        UNKNOWN,
        /** There is none. */
        VIOLATED
    }

    /**
     * The result of a check.
     *
     * @param <O> the type of the operations
     */
    public static final class Finding<O> {
        private static final int SHOWN = 6;

        private final Conclusion conclusion;
        private final List<History.Entry<O>> order;
        private final List<History.Entry<O>> stuck;

        Finding(Conclusion conclusion, List<History.Entry<O>> order, List<History.Entry<O>> stuck) {
            this.conclusion = conclusion;
            this.order = List.copyOf(order);
            this.stuck = List.copyOf(stuck);
        }

        /** Returns what was found. */
        public Conclusion conclusion() {
            return conclusion;
        }

        /** Returns a witness if the history is consistent, and otherwise the longest legal beginning of an order. */
        public List<History.Entry<O>> order() {
            return order;
        }

        /** Returns, for a violation, the answered calls of which one would have to come next, but none can. */
        public List<History.Entry<O>> stuck() {
            return stuck;
        }

        /** Throws an {@link AssertionError} unless the history is known to be consistent. */
        public void orThrow() {
            if (conclusion != Conclusion.CONSISTENT) {
                throw new AssertionError(toString());
            }
        }

        @Override
        public String toString() {
            return switch (conclusion) {
                case CONSISTENT -> "consistent, in an order of " + order.size() + " calls";
                case UNKNOWN -> "unknown: the search ran out of budget with " + order.size() + " calls placed";
                case VIOLATED ->
                    "violated: none of " + stuck + " can follow the longest legal order, of " + order.size()
                            + " calls, which ends "
                            + order.subList(Math.max(0, order.size() - SHOWN), order.size());
            };
        }
    }

    private final BiFunction<List<History.Entry<O>>, Long, Finding<O>> search;
    private final Function<? super O, ?> object;
    private final long budget;

    private HistoryChecker(
            BiFunction<List<History.Entry<O>>, Long, Finding<O>> search, Function<? super O, ?> object, long budget) {
        this.search = search;
        this.object = object;
        this.budget = budget;
    }

    /**
     * Returns the checker for any sequential object.
     *
     * @param initial its first state; states are immutable and have a meaningful {@code equals}
     * @param transition gives the state after an operation, or empty if its result is impossible in this state
     */
    public static <S, O> HistoryChecker<O> of(S initial, BiFunction<S, ? super O, Optional<S>> transition) {
        requireNonNull(initial, "initial");
        requireNonNull(transition, "transition");
        return new HistoryChecker<>(
                (entries, budget) -> new OrderSearch<>(entries, transition).run(initial, budget),
                operation -> "",
                DEFAULT_BUDGET);
    }

    /** Returns the checker for atomic registers. Each is searched by itself, and a witness lists one after another. */
    public static HistoryChecker<Access> registers() {
        HistoryChecker<Access> one = of(
                Map.<String, Object>of(), (Map<String, Object> state, Access access) -> apply(state, List.of(access)));
        return new HistoryChecker<>(one.search, Access::item, DEFAULT_BUDGET);
    }

    /** Returns the checker of strict serializability, for transactions given as their accesses in order. */
    public static HistoryChecker<List<Access>> transactions() {
        return of(Map.<String, Object>of(), HistoryChecker::apply);
    }

    /** Returns the checker for a log. */
    public static HistoryChecker<LogOperation> log() {
        return of(List.<Object>of(), HistoryChecker::applyToLog);
    }

    /** Returns this checker with another limit on the states visited for each object. The default is a million. */
    public HistoryChecker<O> withBudget(long states) {
        checkArgument(states > 0, "the budget (%s) must be positive", states);
        return new HistoryChecker<>(search, object, states);
    }

    /** Returns the limit on the states visited for each object. */
    public long budget() {
        return budget;
    }

    /** Checks the history as it is now. */
    public Finding<O> check(History<O> history) {
        Map<Object, List<History.Entry<O>>> byObject = new LinkedHashMap<>();
        for (History.Entry<O> entry : history.entries()) {
            byObject.computeIfAbsent(object.apply(entry.operation()), key -> new ArrayList<>())
                    .add(entry);
        }
        List<History.Entry<O>> witness = new ArrayList<>();
        Finding<O> undecided = null;
        for (List<History.Entry<O>> entries : byObject.values()) {
            Finding<O> finding = search.apply(entries, budget);
            if (finding.conclusion() == Conclusion.VIOLATED) {
                return finding;
            }
            undecided = finding.conclusion() == Conclusion.UNKNOWN ? finding : undecided;
            witness.addAll(finding.order());
        }
        return undecided != null ? undecided : new Finding<>(Conclusion.CONSISTENT, witness, List.of());
    }

    private static Optional<Map<String, Object>> apply(Map<String, Object> state, List<Access> accesses) {
        Map<String, Object> next = new HashMap<>(state);
        for (Access access : accesses) {
            if (access.isWrite()) {
                next.put(access.item(), access.value().orElseThrow());
            } else if (!Optional.ofNullable(next.get(access.item())).equals(access.value())) {
                return Optional.empty();
            }
        }
        return Optional.of(next);
    }

    private static Optional<List<Object>> applyToLog(List<Object> log, LogOperation operation) {
        if (operation instanceof LogOperation.Append append) {
            return append.index().orElse(log.size()) == log.size()
                    ? Optional.of(ImmutableList.builder()
                            .addAll(log)
                            .add(append.value())
                            .build())
                    : Optional.empty();
        }
        return Optional.of(log).filter(((LogOperation.Read) operation).values()::equals);
    }
}
