namespace PricingGrid.Formats.Tests;

public class StrayQuoteTests
{
    [Theory]
    [InlineData("a,b\r\nO\"Neil,  \"x\"\r\n", "a,b\r\nO\uFFFFNeil,  \"x\"\r\n")]
    [InlineData("a  \"b,\n\uFEFF\"c\"\"d\"", "a  \uFFFFb,\n \"c\"\"d\"")]
    [InlineData("a\r\nb\rc\n\r\nd,\"e\nf", "A cell in row 5 starts with a quotation mark that is never closed.")]
    public void Quotation_marks_are_judged_alike_wherever_a_read_ends(string text, string expected)
    {
        for (int size = 1; size <= text.Length; size++)
            Assert.Equal(expected, ReadInPieces(text, size));
    }

    private static string ReadInPieces(string text, int size)
    {
        using var reader = new StrayQuotes(new StringReader(text), ',');
        var buffer = new char[size];
        string whole = "";
        try
        {
            for (int length; (length = reader.Read(buffer)) > 0; )
                whole += new string(buffer, 0, length);
            return whole;
        }
        catch (BadRequestException refusal)
        {
            return refusal.Violations[0].Description;
        }
    }
}
