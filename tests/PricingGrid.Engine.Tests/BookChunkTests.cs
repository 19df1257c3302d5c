using Google.Protobuf;

namespace PricingGrid.Engine.Tests;

/// <summary>A chunk is encoded and read in parts, and must agree with the protobuf library's handling of the whole.</summary>
public sealed class BookChunkTests
{
    private const int Rows = 300;
    private const int Width = 4;

    // Their lengths take one, two and three bytes to state.
    private static readonly string[] Texts = ["", "M", "F", "=", "Müller", "日本", new('x', 200), new('y', 17_000)];

    // What a later version might send: a number, a text and a group in field 99, and a number in the field of cells.
    private static readonly byte[][] UnknownFields =
    [
        [],
        [0x98, 0x06, 0xFF, 0x01],
        [0x9A, 0x06, 0x01, 0x41],
        [0x9B, 0x06, 0x2A, 0x01, 0x41, 0x9C, 0x06],
        [0x28, 0xFF, 0x01],
    ];

    private static readonly BulkQuote[] Quotes = [.. Enumerable.Range(0, Rows).Select(Draw)];
    private static readonly byte[] Encoded = new Bulk { Quotes = { Quotes } }.ToByteArray();

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    [InlineData(Rows)]
    public async Task Chunks_end_to_end_are_the_bytes_of_one_message(int rowsPerChunk)
    {
        List<(int Rows, byte[] Input)> chunks = await BookChunks
            .CutAsync(Quotes.Chunk(11).ToAsyncEnumerable(), rowsPerChunk, Token)
            .ToListAsync(Token);

        Assert.Equal(Encoded, chunks.SelectMany(chunk => chunk.Input).ToArray());
        Assert.All(chunks, chunk => Assert.Equal(Bulk.Parser.ParseFrom(chunk.Input).Quotes.Count, chunk.Rows));
        Assert.All(chunks, chunk => Assert.InRange(chunk.Rows, 1, rowsPerChunk));
    }

    [Fact]
    public void A_quote_without_its_cells_has_every_other_field()
    {
        BulkQuote[] expected = Array.ConvertAll(Quotes, quote => quote.Clone());
        foreach (BulkQuote quote in expected)
            quote.Cells.Clear();

        Assert.Equal(expected, BookChunks.DecodeWithoutCells(Encoded));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_books_text_fills_only_the_columns_that_are_empty(bool hasCells)
    {
        var block = new ResultBlock { RowCount = Rows };
        block.Columns.AddRange(Enumerable.Range(0, hasCells ? Width : 2).Select(_ => new ResultColumn()));
        block.Columns[1].Numbers.AddRange(new double[Rows]);

        BookTexts.Fill(block, Encoded, hasCells);

        Assert.Empty(block.Columns[1].Texts);
        foreach ((int place, ResultColumn column) in block.Columns.Index().Where(each => each.Index != 1))
            Assert.Equal(
                Quotes.Select(quote => hasCells ? quote.Cells.ElementAtOrDefault(place) ?? "" : quote.Id),
                column.Texts
            );
    }

    private static BulkQuote Draw(int seed)
    {
        var random = new Random(seed);
        string AnyText() => Texts[random.Next(Texts.Length)];
        bool Sometimes() => random.Next(2) == 0;

        var quote = new BulkQuote { Id = AnyText(), Row = Sometimes() ? random.NextInt64() : 0 };
        quote.Cells.AddRange(Enumerable.Range(0, random.Next(Width + 3)).Select(_ => AnyText()));
        if (Sometimes())
            quote.Contract = new Contract { Annuitant = new Life { BirthDate = AnyText() } };
        if (Sometimes())
            quote.Income = random.NextDouble();
        if (Sometimes())
            quote.Group = AnyText();
        quote.MergeFrom(UnknownFields[random.Next(UnknownFields.Length)]);
        return quote;
    }
}
