package org.fdkit.testkit.kset;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.fdkit.Guarantee;
import org.fdkit.Oracle;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.sweep.Sweep;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KSetScriptsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "weak-omega-k:2",
                "anti-omega",
                "vector-omega-k:2",
                "sigma-k-plus:2",
                "pi-k:2",
                "box-pi-k:2",
                "vsigma-s:2",
                "zq:2:2",
                "pi-sigma:2:2",
                "z-s-k:2:2",
                "gz:2:1"
            })
    void scriptKeepsItsClass(String key) {
        assertThat(passingOn(key, key).check(1, 15).gaps()).isEmpty();
    }

    /** So the scripts use the freedom that their classes give, and the checkers notice. */
    @ParameterizedTest
    @CsvSource({
        "weak-omega-k:2, omega-k:2", "sigma-k-plus:2, sigma", "box-pi-k:2, sigma-k-plus:2", "box-pi-k:2, box-pi-k:1",
        "pi-k:2, box-pi-k:2", "sigma-k:2, pi-k:2", "zq:2:2, vsigma-s:2", "z-s-k:2:2, pi-sigma:2:2",
        "pi-sigma:2:1, pi-sigma:1:1", "gz:2:1, gz:1:2", "vector-omega-k:2, vector-omega-k:3"
    })
    void scriptBreaksAStrongerClass(String key, String stronger) {
        Sweep sweep = passingOn(key, stronger);
        assertThat(IntStream.rangeClosed(1, 60)
                        .mapToObj(seed -> sweep.run(seed).verdict().kind())
                        .anyMatch(kind -> kind == Verdict.Kind.VIOLATED || kind == Verdict.Kind.NOT_CONVERGED))
                .isTrue();
    }

    private static Sweep passingOn(String input, String claim) {
        return Sweep.of(Algorithm.builder("identity", Algorithm.Kind.REDUCTION)
                        .summary("Passes its input on.")
                        .gives(term(claim), term(input))
                        .cost(Load.QUADRATIC, "none")
                        .reference("none")
                        .build((node, arguments) -> arguments.input(0, Oracle.class)))
                .withNodes(5);
    }

    private static ClassTerm term(String key) {
        Guarantee guarantee = Guarantee.parse(key);
        ClassTerm term = ClassTerm.of(guarantee.classId());
        for (int value : guarantee.parameters()) {
            term = term.with(Integer.toString(value), arguments -> value);
        }
        return term;
    }
}
