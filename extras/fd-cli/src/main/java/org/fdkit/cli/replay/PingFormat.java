package org.fdkit.cli.replay;

import static com.google.common.base.Preconditions.checkArgument;

import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the output of {@code ping -D}: a reply arrives at its timestamp, and was sent one round trip earlier. */
final class PingFormat {
    private static final Pattern BANNER = Pattern.compile("PING \\S.* (?:bytes of data|data bytes)");
    private static final Pattern NUMBERED = Pattern.compile("icmp_[rs]eq=(\\d{1,9})");
    private static final Pattern ROUND_TRIP = Pattern.compile("[=<](\\d{1,9}(?:[.,]\\d{1,9})?) ?(?:ms|мс|毫秒)");
    private static final Pattern TIMESTAMP = Pattern.compile("\\s*\\[([1-3]?\\d{1,9}[.,]\\d{1,9})]");
    private static final int WRAP = 1 << 16;
    private static final long CLEARLY_LATER = Duration.ofSeconds(1).toNanos();

    private final Rows rows;
    private long highest = -1;
    private long highestSent;

    private PingFormat(Rows rows) {
        this.rows = rows;
    }

    static boolean recognises(List<String> opening) {
        return opening.stream()
                .anyMatch(line ->
                        NUMBERED.matcher(line).find() || BANNER.matcher(line).lookingAt());
    }

    static void read(BufferedReader text, Rows rows) throws IOException {
        PingFormat format = new PingFormat(rows);
        long number = 1;
        for (String line = text.readLine(); line != null; line = text.readLine(), number++) {
            try {
                format.take(line);
            } catch (IllegalArgumentException e) {
                throw TraceReader.atLine(number, e);
            }
        }
        checkArgument(
                rows.size() > 0,
                "ping printed no reply with a round-trip time; the host must answer, -q hides replies, and -s must be 16 or more");
    }

    private void take(String line) {
        checkArgument(
                highest < 0 || !line.startsWith("PING "), "a second run of ping starts here; replay one at a time");
        Matcher numbered = NUMBERED.matcher(line);
        if (!numbered.find()) {
            return;
        }
        Matcher roundTrip = ROUND_TRIP.matcher(line);
        if (!roundTrip.find(numbered.end())) {
            // An error or "no answer yet". The gap in the numbers will tell of the loss.
            return;
        }
        Matcher timestamp = TIMESTAMP.matcher(line);
        checkArgument(timestamp.lookingAt(), "this reply has no timestamp; record with ping -D");
        long arrived = scaled(timestamp.group(1), 9);
        long sent = arrived - scaled(roundTrip.group(1), 6);
        rows.add(unwrap(Long.parseLong(numbered.group(1)), sent), sent, arrived);
    }

    /** Numbers have 16 bits. Takes the nearest that fits, unless it would make a later request the older one. */
    private long unwrap(long number, long sent) {
        long step = (short) (number - highest);
        if (step <= 0 && sent - highestSent > CLEARLY_LATER) {
            step += WRAP;
        }
        long sequence = highest < 0 ? number : highest + step;
        if (sequence > highest) {
            highest = sequence;
            highestSent = sent;
        }
        return sequence;
    }

    private static long scaled(String decimal, int digits) {
        return new BigDecimal(decimal.replace(',', '.')).movePointRight(digits).longValue();
    }
}
