package org.fdkit.testkit.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.testkit.check.Access.read;
import static org.fdkit.testkit.check.Access.readInitial;
import static org.fdkit.testkit.check.Access.write;
import static org.fdkit.testkit.check.HistoryChecker.Conclusion.CONSISTENT;
import static org.fdkit.testkit.check.HistoryChecker.Conclusion.UNKNOWN;
import static org.fdkit.testkit.check.HistoryChecker.Conclusion.VIOLATED;

import com.google.common.collect.Collections2;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fdkit.ProcessId;
import org.fdkit.testkit.check.HistoryChecker.Conclusion;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryCheckerTest {
    private static final ProcessId A = ProcessId.of("a");
    private static final ProcessId B = ProcessId.of("b");

    /** {@code |} is concurrency and {@code >} real-time order. Items start at 0. */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "reader commits before the writer asks to, wx1 | rx1, CONSISTENT",
        "writer still live, live wx1 | rx1, VIOLATED",
        "read from the future, rx1 > wx1, VIOLATED",
        "aborted reader of half a write, wx1 wy1 | aborted rx0 ry1, CONSISTENT",
        "only causally consistent, ry0 wx1 | ry0 wx2 | rx1 wy1 | rx2 wy2, VIOLATED",
        "readers disagree on the order, wx1 | wy1 | rx1 ry0 | rx0 ry1, VIOLATED",
        "the same readers aborted, wx1 | wy1 | aborted rx1 ry0 | aborted rx0 ry1, CONSISTENT",
        "no write-back, pending wx1 | rx1 > rx0, VIOLATED",
        "late write, pending wx1 | rx0 > rx1, CONSISTENT",
        "lost update, rx0 wx1 | rx0 wx2, VIOLATED",
        "own write, wx1 rx1 wx2 > rx2, CONSISTENT",
        "pending write that never lands, pending wx1 | rx0 > rx0, CONSISTENT",
        "aborted write that shows, aborted wx1 | rx1, VIOLATED",
    })
    void decidesStrictSerializability(String name, String text, Conclusion expected) {
        History<List<Access>> history = new History<>();
        List<Runnable> ends = new ArrayList<>();
        for (String lane : text.split("\\|", -1)) {
            Runnable end = () -> {};
            for (String transaction : lane.split(">", -1)) {
                end.run();
                end = begin(history, transaction.strip());
            }
            ends.add(end);
        }
        ends.forEach(Runnable::run);

        assertThat(HistoryChecker.transactions().check(history).conclusion()).isEqualTo(expected);
    }

    @Test
    void witnessPlacesALateWriteBetweenTheReads() {
        History<Access> history = new History<>();
        history.begin(A).pending(write("x", 1));
        history.begin(B).end(readInitial("x"));
        history.begin(B).end(read("x", 1));

        assertThat(HistoryChecker.registers().check(history).order())
                .extracting(History.Entry::operation)
                .containsExactly(readInitial("x"), write("x", 1), read("x", 1));
    }

    @Test
    void counterExampleNamesTheCallThatCannotFollow() {
        History<Access> history = new History<>();
        history.begin(A).end(write("other", 1));
        history.begin(A).pending(write("x", 1));
        history.begin(B).end(read("x", 1));
        history.begin(B).end(readInitial("x"));

        var finding = HistoryChecker.registers().check(history);

        assertThat(finding.order()).extracting(History.Entry::operation).containsExactly(write("x", 1), read("x", 1));
        assertThat(finding.stuck()).extracting(History.Entry::operation).containsExactly(readInitial("x"));
        assertThatThrownBy(finding::orThrow).hasMessageContaining("none of [b read x=(initial)");
    }

    @Test
    void spentBudgetIsNeitherAPassNorAViolation() {
        History<Access> history = new History<>();
        IntStream.range(0, 10).forEach(value -> history.begin(A).pending(write("x", value)));
        history.begin(B).end(read("x", -1));

        var finding = HistoryChecker.registers().withBudget(100).check(history);

        assertThat(finding.conclusion()).isEqualTo(UNKNOWN);
        assertThatThrownBy(finding::orThrow).hasMessageContaining("budget");
        assertThat(HistoryChecker.registers().check(history).conclusion()).isEqualTo(VIOLATED);
    }

    @Test
    void logHasAHoleOnlyWhereAnAppendWasCutOff() {
        History<LogOperation> history = new History<>();
        History.Call<LogOperation> cutOff = history.begin(A);
        history.begin(B).end(new LogOperation.Append("y", OptionalInt.of(1)));
        history.begin(B).end(new LogOperation.Read(List.of("x", "y")));
        assertThat(HistoryChecker.log().check(history).conclusion()).isEqualTo(VIOLATED);

        cutOff.pending(new LogOperation.Append("x", OptionalInt.empty()));
        assertThat(HistoryChecker.log().check(history).conclusion()).isEqualTo(CONSISTENT);

        history.begin(B).end(new LogOperation.Read(List.of("x")));
        assertThat(HistoryChecker.log().check(history).conclusion()).isEqualTo(VIOLATED);
    }

    @Test
    void longHistoryDoesNotOverflowTheStack() {
        History<Access> history = new History<>();
        for (int value = 0; value < 20_000; value++) {
            History.Call<Access> write = history.begin(A);
            history.begin(B).end(read("x", value));
            write.end(write("x", value));
        }

        assertThat(HistoryChecker.registers().check(history).order()).hasSize(40_000);
    }

    @Test
    void agreesWithTryingEveryOrder() {
        Random random = new Random(1);
        Map<Conclusion, Integer> seen = new EnumMap<>(Conclusion.class);
        for (int round = 0; round < 500; round++) {
            History<Access> history = new History<>();
            List<Runnable> open = new ArrayList<>();
            for (int calls = 0; calls < 6; calls++) {
                Access access = new Access("x", random.nextBoolean(), Optional.of(random.nextInt(2)));
                History.Call<Access> call = history.begin(A).pending(access);
                open.add(() -> call.end(access));
                while (!open.isEmpty() && random.nextInt(3) > 0) {
                    open.remove(random.nextInt(open.size())).run();
                }
            }
            Conclusion found = HistoryChecker.registers().check(history).conclusion();

            boolean exists =
                    Collections2.permutations(history.entries()).stream().anyMatch(this::isLegal);
            assertThat(found).as("%s", history.entries()).isEqualTo(exists ? CONSISTENT : VIOLATED);
            seen.merge(found, 1, Integer::sum);
        }
        assertThat(seen.values()).hasSize(2).allMatch(count -> count > 50);
    }

    /** Pending calls after the last returned one are those left out. */
    private boolean isLegal(List<History.Entry<Access>> order) {
        Optional<?> value = Optional.empty();
        for (int i = 0; order.stream().skip(i).anyMatch(entry -> !entry.isPending()); i++) {
            History.Entry<Access> call = order.get(i);
            value = call.operation().isWrite() ? call.operation().value() : value;
            if (!value.equals(call.operation().value())
                    || order.stream().skip(i).anyMatch(later -> later.end() < call.begin())) {
                return false;
            }
        }
        return true;
    }

    private static Runnable begin(History<List<Access>> history, String text) {
        List<Access> accesses = Stream.of(text.split(" "))
                .filter(word -> word.matches("[rw][xy]\\d"))
                .map(word -> new Access(
                        word.substring(1, 2),
                        word.startsWith("w"),
                        Optional.of(word.substring(2)).filter(value -> !value.equals("0"))))
                .toList();
        History.Call<List<Access>> call = history.begin(A);
        return switch (text.split(" ", -1)[0]) {
            case "live" -> () -> {};
            case "pending" -> () -> call.pending(accesses);
            case "aborted" -> () -> call.pending(accesses).abort();
            default -> () -> call.end(accesses);
        };
    }
}
