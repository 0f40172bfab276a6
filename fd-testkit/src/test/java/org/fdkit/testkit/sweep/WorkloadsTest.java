package org.fdkit.testkit.sweep;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.testkit.sweep.Entries.entry;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.fdkit.problem.Alpha;
import org.fdkit.problem.Convergence;
import org.fdkit.problem.Convergence.Grade;
import org.fdkit.problem.Convergence.Result;
import org.fdkit.problem.Locks;
import org.fdkit.spi.Registers;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;
import org.junit.jupiter.api.Test;

/** Each rule of a workload catches a solution that breaks it. */
class WorkloadsTest {
    private static final ClassTerm CONVERGE = ClassTerm.of("converge").with("1", arguments -> 1);
    private static final ClassTerm ALPHA = ClassTerm.of("alpha").with("1", arguments -> 1);

    /** Returns the reasons of the verdicts on a few seeds, in which every process has this solution. */
    private static List<String> reasons(ClassTerm problem, Object solution) {
        Sweep sweep = Sweep.of(entry("impostor")
                .parameter(Parameter.ranged("max-round", "Alpha's last round.", arguments -> 8, arguments -> 8))
                .gives(problem)
                .build((node, arguments) -> solution));
        return IntStream.rangeClosed(1, 10)
                .mapToObj(seed -> sweep.run(seed).verdict().reason())
                .toList();
    }

    @Test
    void firstToConvergeMustCommitWhateverIsProposedLater() {
        Convergence<String> timid = value -> completedFuture(new Result<>(Grade.ABORT, value));

        assertThat(reasons(CONVERGE, timid)).allMatch(reason -> reason.contains("[ABORT]"));
    }

    @Test
    void convergenceMustCommitFewValuesAndReturn() {
        Convergence<String> rash = value -> completedFuture(new Result<>(Grade.COMMIT, value));
        Convergence<String> mute = value -> new CompletableFuture<>();

        assertThat(reasons(CONVERGE, rash)).anyMatch(reason -> reason.contains("[COMMIT]"));
        assertThat(reasons(CONVERGE, mute)).allMatch(reason -> reason.contains("has not returned"));
    }

    @Test
    void alphaMustGiveFewValuesGiveUpOnlyForALaterRoundAndReturn() {
        Alpha<String> rash = (round, value) -> completedFuture(Optional.of(value));
        Alpha<String> timid = (round, value) -> completedFuture(Optional.empty());
        Alpha<String> mute = (round, value) -> new CompletableFuture<>();

        assertThat(reasons(ALPHA, rash)).allMatch(reason -> reason.contains("the limit is 1"));
        assertThat(reasons(ALPHA, timid)).allMatch(reason -> reason.contains("no call so far allows that"));
        assertThat(reasons(ALPHA, mute)).allMatch(reason -> reason.contains("never returned"));
    }

    @Test
    void lockMustExcludeRaiseItsTokenAndBeGranted() {
        Locks open = name -> completedFuture(new Locks.Hold() {
            @Override
            public long token() {
                return 1;
            }

            @Override
            public void close() {}
        });
        Locks shut = name -> new CompletableFuture<>();

        assertThat(reasons(ClassTerm.of("mutex"), open))
                .anyMatch(reason -> reason.contains("enters while"))
                .anyMatch(reason -> reason.contains("token 1 follows 1"));
        assertThat(reasons(ClassTerm.of("mutex"), shut)).allMatch(reason -> reason.contains("still waits"));
    }

    @Test
    void registersMustAnswer() {
        Registers mute = new Registers() {
            @Override
            public CompletableFuture<Optional<byte[]>> read(String name) {
                return new CompletableFuture<>();
            }

            @Override
            public CompletableFuture<Void> write(String name, byte[] value) {
                return new CompletableFuture<>();
            }
        };

        assertThat(reasons(ClassTerm.of("registers"), mute)).allMatch(reason -> reason.contains("has not returned"));
    }
}
