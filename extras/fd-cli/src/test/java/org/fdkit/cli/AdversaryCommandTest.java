package org.fdkit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AdversaryCommandTest {
    private static final String TWO_RACKS = "rack = a,b / c,d; any 1 rack or any 1 node";

    @Test
    void twoRacksHavePowerOneAndNoQuorums() {
        Invocation result = Invocation.of("adversary", "--nodes", "4", TWO_RACKS);

        assertThat(result.status()).isZero();
        assertThat(result.out())
                .contains("Disagreement power: 1", "to 2 values and no fewer")
                .contains("No quorums stay available: [a, b] may crash, and in another run all of [c, d]");
    }

    @Test
    void survivorsCanOverlapThoughAMajorityIsLost() {
        assertThat(Invocation.of("adversary", "--member", "x,y,z", "x,y").out())
                .contains("Disagreement power: 0", "can reach consensus", "any two sets of survivors overlap");
    }

    @Test
    void printsJsonWithDomination() {
        assertThat(Invocation.of("adversary", "--nodes=3", "--json", "any 1 node", "--dominates", "a or b")
                        .out()
                        .strip())
                .isEqualTo("{\"nodes\":3,\"crashSets\":4,\"mostCrashes\":1,\"disagreementPower\":1,"
                        + "\"majoritySurvives\":true,\"quorumsExist\":true,\"dominates\":true}");
    }

    @Test
    void simulatesWithCrashesFromTheDescription() {
        Invocation fits = Invocation.of("adversary", "--nodes=4", TWO_RACKS, "--algorithm=qp-bakery", "--seeds=1..10");
        Invocation none = Invocation.of("adversary", "--nodes=4", "none", "--algorithm=qp-bakery", "--seeds=1..10");

        assertThat(fits.status()).isZero();
        assertThat(fits.out()).contains("10 of 10 runs passed").doesNotContain("; 0 crashes");
        assertThat(none.out()).contains("; 0 crashes");
    }

    @Test
    void entryThatTakesAnAdversaryGetsTheOneDescribed() {
        Invocation result = Invocation.of(
                "adversary",
                "--member=w,x,y,z",
                "w,x or y,z",
                "--algorithm=k-anti-omega-from-adversary",
                "--seeds=1..10");

        assertThat(result.out()).contains("10 of 10 runs passed");
    }

    @Test
    void refusesBadInput() {
        Invocation.of("adversary", "any 1 node").assertRefused("--member or --nodes");
        Invocation.of("adversary", "--nodes=4", "any 1 rack").assertRefused("no domain of kind \"rack\"");
        Invocation.of("adversary", "--nodes=1000000000", "none").assertRefused("the limit is 24");
        Invocation.of("adversary", "--member=a,a", "none").assertRefused("twice");
        Invocation.of("adversary", "--nodes=3", "none", "--seeds=7").assertRefused("--seeds needs --algorithm");
    }
}
