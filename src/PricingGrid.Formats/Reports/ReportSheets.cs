using System.Drawing;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace PricingGrid.Formats;

/// <summary>The styles of a report's workbook, and the rows that its sheets have in common.</summary>
internal sealed class ReportSheets(Spreadsheet workbook, CancellationToken cancellation)
{
    private const double LineHeight = 15;
    private const int MaxHeadingLines = 4;

    // A bold letter is about this many times as wide as the digit that measures a column.
    private const double BoldWidth = 1.15;

    private static readonly Color Alarm = Color.FromArgb(0xB4, 0x23, 0x18);

    private readonly Dictionary<(FigureFormat Format, bool IsBold), StyleId> figureStyles = [];
    private readonly StyleId plain = workbook.AddStyle(
        new Style { Alignment = { Indent = 1, Horizontal = HorizontalAlignment.Left } }
    );
    private readonly StyleId bold = workbook.AddStyle(
        new Style { Font = { Bold = true }, Alignment = { Indent = 1, Horizontal = HorizontalAlignment.Left } }
    );
    private IReadOnlyList<double> widths = [];

    /// <summary>A width in which figures up to this size do not show as ####.</summary>
    public static double WidthFor(double largest) => Math.Max(14, FigureFormat.Change.Show(largest).Length + 3);

    /// <summary>A width for a column of these texts.</summary>
    public static double WidthFor(IEnumerable<string> texts) =>
        Math.Clamp(BoldWidth * texts.Select(text => text.Length).DefaultIfEmpty().Max() + 4, 10, 60);

    /// <param name="name">The sheet's name.</param>
    /// <param name="columnWidths">In characters.</param>
    /// <param name="isTable">Whether it is one table, whose headings stay in view.</param>
    public async Task StartAsync(string name, IReadOnlyList<double> columnWidths, bool isTable = true)
    {
        widths = columnWidths;
        var options = new WorksheetOptions { ShowGridlines = isTable, FrozenRows = isTable ? 1 : null };
        foreach ((int index, double width) in widths.Index())
            options.Column(index + 1).Width = width;
        await workbook.StartWorksheetAsync(name, options, cancellation);
    }

    public StyledCell Text(string text, bool isBold = false) => WorkbookLook.Text(text, isBold ? bold : plain);

    public StyledCell Figure(double? figure, FigureFormat format, bool isBold = false)
    {
        if (!figureStyles.TryGetValue((format, isBold), out StyleId? style))
            figureStyles[(format, isBold)] = style = workbook.AddStyle(
                new Style { Font = { Bold = isBold }, Format = NumberFormat.Custom(format.Pattern()) }
            );
        return new StyledCell(figure, style);
    }

    public ValueTask AddAsync(params StyledCell[] cells) =>
        workbook.AddRowAsync(cells, new RowOptions { Height = LineHeight + 2 }, cancellation);

    public ValueTask AddTitleAsync(string title) =>
        AddLineAsync(
            title,
            new Style
            {
                Font =
                {
                    Bold = true,
                    Size = 18,
                    Color = WorkbookLook.Ink,
                },
            },
            height: 28
        );

    public ValueTask AddNoteAsync(string note, bool isAlarm = false) =>
        AddLineAsync(
            note,
            new Style { Font = { Bold = isAlarm, Color = isAlarm ? Alarm : WorkbookLook.Quiet } },
            height: LineHeight * (1 + (int)(note.Length / widths.Sum())) + 2
        );

    /// <summary>A heading that starts with &gt; is of a column of numbers, and is set to the right.</summary>
    public ValueTask AddHeadingsAsync(params string[] headings) =>
        AddHeadingsAsync([
            .. headings.Select(heading => (heading.StartsWith('>') ? heading[1..] : heading, heading.StartsWith('>'))),
        ]);

    public ValueTask AddHeadingsAsync(IReadOnlyList<(string Text, bool IsOfNumbers)> headings)
    {
        StyleId StyleOf(bool isOfNumbers) =>
            workbook.AddStyle(
                new Style
                {
                    Font = { Bold = true, Color = Color.White },
                    Fill = { Color = WorkbookLook.Ink },
                    Alignment =
                    {
                        Horizontal = isOfNumbers ? HorizontalAlignment.Right : HorizontalAlignment.Left,
                        Indent = isOfNumbers ? 0 : 1,
                        Vertical = VerticalAlignment.Center,
                        WrapText = true,
                    },
                }
            );

        int lines = headings.Select((heading, i) => LinesOf(heading.Text, widths[i])).Max();
        StyledCell[] cells =
        [
            .. headings.Select(heading => WorkbookLook.Text(heading.Text, StyleOf(heading.IsOfNumbers))),
        ];
        var options = new RowOptions { Height = LineHeight * Math.Min(lines, MaxHeadingLines) + 5 };
        return workbook.AddRowAsync(cells, options, cancellation);
    }

    /// <summary>About how many lines a bold heading takes when it wraps between words.</summary>
    private static int LinesOf(string heading, double width)
    {
        double lettersPerLine = (width - 1) / BoldWidth;
        int lines = 1;
        int letters = -1;
        foreach (string word in heading.Split(' '))
        {
            letters += 1 + word.Length;
            if (letters > lettersPerLine && letters > word.Length)
            {
                lines++;
                letters = word.Length;
            }
        }

        return lines;
    }

    /// <summary>Text across all the sheet's columns.</summary>
    private ValueTask AddLineAsync(string text, Style style, double height)
    {
        style.Alignment.WrapText = true;
        style.Alignment.Vertical = VerticalAlignment.Top;
        int row = workbook.NextRowNumber;
        workbook.MergeCells($"A{row}:{SpreadsheetUtility.GetColumnName(widths.Count)}{row}");
        StyledCell[] cells = [WorkbookLook.Text(text, workbook.AddStyle(style))];
        return workbook.AddRowAsync(cells, new RowOptions { Height = height }, cancellation);
    }
}
