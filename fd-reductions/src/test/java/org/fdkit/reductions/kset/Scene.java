package org.fdkit.reductions.kset;

import static java.time.Duration.ofSeconds;

import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.LonelinessOracle;
import org.fdkit.Node;
import org.fdkit.Oracles;
import org.fdkit.ProcessId;
import org.fdkit.QuorumOracle;
import org.fdkit.reductions.Group;
import org.fdkit.spi.Members;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Span;
import org.fdkit.testkit.check.Verdict;

/** Oracles that answer from a table, in which a set of processes is written as letters, and ways to judge a run. */
final class Scene {

    private Scene() {}

    static <T> Simulation<T> start(int size, Function<Node, T> setup) {
        return Group.of(size).start(setup);
    }

    static Set<ProcessId> set(String letters) {
        return letters.chars().mapToObj(Scene::id).collect(Collectors.toCollection(TreeSet::new));
    }

    /** Gives the process of each rank its own answer; the last answer serves for the rest. */
    static Set<ProcessId> row(Node node, String... answers) {
        return set(answers[Math.min(Members.of(node.members()).rank(node.id()), answers.length - 1)]);
    }

    static LeaderOracle leaders(String key, LeaderOracle oracle) {
        return Oracles.assume(oracle, Guarantee.parse(key));
    }

    static QuorumOracle quorums(String key, QuorumOracle oracle) {
        return Oracles.assume(oracle, Guarantee.parse(key));
    }

    static FailureDetector detector(String key, FailureDetector oracle) {
        return Oracles.assume(oracle, Guarantee.parse(key));
    }

    static LonelinessOracle alone(Node node, String key, String letters) {
        return Oracles.assume((LonelinessOracle) () -> set(letters).contains(node.id()), Guarantee.parse(key));
    }

    static Verdict.Kind verdict(Simulation<?> sim, String key) {
        return judge(sim, key).kind();
    }

    static void check(Simulation<?> sim, String... keys) {
        Stream.of(keys).forEach(key -> judge(sim, key).orThrow());
    }

    static Set<ProcessId> everAlone(Simulation<?> sim) {
        return sim.trace().answers(Boolean.class).stream()
                .filter(Span::value)
                .map(Span::process)
                .collect(Collectors.toSet());
    }

    private static Verdict judge(Simulation<?> sim, String key) {
        sim.runFor(ofSeconds(10));
        return Checkers.of(Guarantee.parse(key)).check(sim.trace());
    }

    private static ProcessId id(int letter) {
        return ProcessId.of(Character.toString(letter));
    }
}
