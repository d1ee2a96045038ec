package dev.pawl.internal.input.workbook;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Walks the elements of a workbook's part. Names go without their namespace, in which alone Strict files differ. */
final class Xml {
    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

    private final XMLStreamReader reader;

    Xml(InputStream in) throws XMLStreamException {
        XMLInputFactory factory = new InputFactoryImpl();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        reader = factory.createXMLStreamReader(in);
    }

    /** Moves to the next element, and says whether one comes before an element of that name ends, or the part does. */
    boolean next(String within) throws XMLStreamException {
        while (reader.hasNext()) {
            if (reader.next() == XMLStreamConstants.START_ELEMENT) {
                return true;
            } else if (reader.isEndElement() && reader.getLocalName().equals(within)) {
                return false;
            }
        }
        return false;
    }

    boolean is(String name) {
        return reader.getLocalName().equals(name);
    }

    /** An attribute; empty where the element lacks it. */
    String get(String name) {
        for (int k = 0; k < reader.getAttributeCount(); k++) {
            if (reader.getAttributeLocalName(k).equals(name)) {
                return reader.getAttributeValue(k);
            }
        }
        return "";
    }

    /** The element's text, in which _x000D_ and the like stand for characters. */
    String text() throws XMLStreamException {
        String text = reader.getElementText();
        return !text.contains("_x")
                ? text
                : ESCAPE.matcher(text)
                        .replaceAll(found ->
                                Matcher.quoteReplacement(String.valueOf((char) Integer.parseInt(found.group(1), 16))));
    }

    /** The runs of a formatted text, without their phonetic guides. */
    String runs() throws XMLStreamException {
        String within = reader.getLocalName();
        StringBuilder text = new StringBuilder();
        while (next(within)) {
            if (is("t")) {
                text.append(text());
            } else if (is("rPh")) {
                runs();
            }
        }
        return text.toString();
    }
}
