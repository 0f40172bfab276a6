package org.fdkit.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.fdkit.tests.faults.Cluster.key;
import static org.mockito.Mockito.mock;

import java.util.Base64;
import java.util.HexFormat;
import org.fdkit.node.KeyRing;
import org.fdkit.node.Nodes;
import org.junit.jupiter.api.Test;

class KeyRingTest {
    @Test
    void keysNeverShowInTextOrInErrors() {
        byte[] key = "0123456789abcdefghijklmnopqrstuv".getBytes(UTF_8);
        KeyRing ring = KeyRing.of(key);
        Throwable refusal = catchThrowable(() -> ring.retire(key));

        assertThat(refusal).hasMessageContaining("primary");
        assertThat(ring + refusal.getMessage())
                .doesNotContain(
                        "01234567",
                        HexFormat.of().formatHex(key, 0, 4),
                        Base64.getEncoder().encodeToString(key).substring(0, 8));
        assertThatThrownBy(() -> KeyRing.of("password".getBytes(UTF_8)))
                .hasMessage("a key must be 16 to 64 random bytes, but this one has 8");
    }

    @Test
    void readsABase64KeyAndRepeatsNoneOfABadOne() {
        assertThat(KeyRing.parseKey(" " + Base64.getEncoder().encodeToString(key(1)) + "\n"))
                .isEqualTo(key(1));
        assertThatThrownBy(() -> KeyRing.parseKey("s3cret!!"))
                .hasMessage("the key is not base64; make one with: openssl rand -base64 32")
                .hasNoCause();
        assertThatThrownBy(() -> KeyRing.parseKey("s3cretAA"))
                .hasMessage("a key must be 16 to 64 random bytes, but this one has 6");
    }

    @Test
    void mockRingIsRefusedAtTheCall() {
        assertThatThrownBy(() -> Nodes.builder().keys(mock(KeyRing.class)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("KeyRing.of");
    }
}
