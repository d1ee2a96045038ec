package dev.pawl.internal.input.arff;

import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.LineException;

/** Cuts one line of ARFF into words, quoted texts and the marks { } and comma. A % outside quotes ends the line. */
final class ArffTokens {
    private final String text;
    private final int line;
    private int at;
    private boolean quoted;

    /** The tokens of a line, which counts from 0 in its chunk. */
    ArffTokens(String text, int line) {
        this.text = text;
        this.line = line;
    }

    boolean hasNext() {
        while (at < text.length() && (Character.isWhitespace(text.charAt(at)) || text.charAt(at) == 0x1a)) {
            at++;
        }
        return at < text.length() && text.charAt(at) != '%';
    }

    /** Passes over that mark, if it comes next. */
    boolean skip(char mark) {
        boolean there = hasNext() && text.charAt(at) == mark;
        at += there ? 1 : 0;
        return there;
    }

    /** The next word or quoted text. */
    String next() {
        if (!hasNext() || "{},".indexOf(text.charAt(at)) >= 0) {
            throw fault("a value is left out; write ? for a missing one");
        }
        char first = text.charAt(at);
        quoted = first == '\'' || first == '"';
        if (quoted) {
            return Texts.clean(unquote(first));
        }
        int start = at;
        while (at < text.length() && "{},%".indexOf(text.charAt(at)) < 0 && !Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return Texts.clean(text.substring(start, at));
    }

    private String unquote(char quote) {
        StringBuilder value = new StringBuilder();
        for (at++; at < text.length() && text.charAt(at) != quote; at++) {
            boolean escape = text.charAt(at) == '\\' && at + 1 < text.length();
            char next = text.charAt(escape ? ++at : at);
            int control = escape ? "tnr".indexOf(next) : -1;
            value.append(control < 0 ? next : "\t\n\r".charAt(control));
        }
        if (at++ >= text.length()) {
            throw fault("a quote opens here and is never closed; close it");
        }
        return value.toString();
    }

    /** Whether the last value was in quotes. */
    boolean wasQuoted() {
        return quoted;
    }

    LineException fault(String fault) {
        return new LineException(line, "", fault);
    }
}
