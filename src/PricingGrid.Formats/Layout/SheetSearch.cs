using System.Runtime.InteropServices;

namespace PricingGrid.Formats;

/// <summary>Searches the selected sheet of a file, or else each one that is not hidden. A sheet that cannot be read does not block the others.</summary>
internal sealed class SheetSearch(Reading reading)
{
    private const int MaxCells = 3_000_000;
    private const int LongestCell = 300;
    private const int MaxFaults = 20;

    private readonly string? wantedSheet = reading.Selected("sheet");
    private readonly List<Choice?> names = [];
    private readonly List<Choice?> hiddenNames = [];
    private readonly List<(string? Sheet, BadRequestException Refusal)> faults = [];

    /// <summary>The candidates of every sheet that is searched. With none, it refuses.</summary>
    /// <param name="content">The file.</param>
    /// <param name="maxUnpackedBytes">The limit for a workbook.</param>
    /// <param name="find">Gives a sheet's candidates, which may be none.</param>
    /// <param name="nothingFound">Says what was looked for, once every sheet has been searched in vain.</param>
    public List<Candidate<T>> Candidates<T>(
        ReadOnlyMemory<byte> content,
        long maxUnpackedBytes,
        Func<LoadedSheet, List<Candidate<T>>> find,
        Func<string> nothingFound
    )
    {
        ArraySegment<byte> bytes = MemoryMarshal.TryGetArray(content, out var segment) ? segment : content.ToArray();
        using var stream = new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false);
        CellRange? range = SelectedRange();
        RowFilter? filter = RowFilter.Of(reading);
        var candidates = new List<Candidate<T>>();
        bool isAnySearched = false;
        foreach (GridSheet sheet in GridFile.Sheets(stream, maxUnpackedBytes).Where(IsSearched))
        {
            isAnySearched = true;
            try
            {
                LoadedSheet loaded = Load(sheet, range);
                if ((filter is null ? loaded : filter.Apply(loaded)) is { } kept)
                    candidates.AddRange(find(kept).Select(each => each with { Sheet = Choice.Of(sheet.Name) }));
            }
            catch (BadRequestException refusal) when (faults.Count < MaxFaults)
            {
                faults.Add((sheet.Name, refusal));
            }
        }

        if (!isAnySearched)
            throw NoSuchSheet();
        if (candidates.Count == 0)
            throw NoCandidates(filter, nothingFound);
        foreach ((string? name, BadRequestException refusal) in faults)
            reading.Warn($"Sheet {Text.Quoted(name ?? "")} is passed over. {refusal.Violations[0].Description}");
        return candidates;
    }

    private bool IsSearched(GridSheet sheet)
    {
        names.Add(Choice.Of(sheet.Name));
        if (wantedSheet is not null)
            return sheet.Name is null || Reading.Fold(sheet.Name) == Reading.Fold(wantedSheet);
        if (sheet.IsHidden)
            hiddenNames.Add(Choice.Of(sheet.Name));
        return !sheet.IsHidden;
    }

    private CellRange? SelectedRange() =>
        reading.Selected("range") is { } text
            ? CellRange.Parse(text)
                ?? throw Refusal.OfSelect("range", $"{Text.Quoted(text)} is not a range of cells, as A4:E125 is.")
            : null;

    private BadRequestException NoSuchSheet()
    {
        string cause = wantedSheet is null
            ? "Every sheet is hidden, and a hidden sheet is read only when it is named."
            : $"The workbook has no sheet {Text.Quoted(wantedSheet)}.";
        return Refusal.OfSelect("sheet", $"{cause} Choose one of: {Chooser.List(names)}.");
    }

    private BadRequestException NoCandidates(RowFilter? filter, Func<string> nothingFound)
    {
        if (faults is [var (name, refusal), ..])
        {
            string place = names.Count > 1 ? $"In sheet {Text.Quoted(name ?? "")}: " : "";
            return new BadRequestException([
                .. refusal.Violations.Select(each => new Violation(each.Field, place + each.Description)),
            ]);
        }
        if (filter?.Mismatch is { } mismatch)
            return mismatch;
        string hidden =
            hiddenNames.Count == 0
                ? ""
                : $" These sheets are hidden, and are read only when select.sheet names them: {Chooser.List(hiddenNames)}.";
        return Refusal.OfContent(nothingFound() + hidden);
    }

    // Cells outside the range are blanked, not cut, so that each keeps its letter.
    private LoadedSheet Load(GridSheet sheet, CellRange? range)
    {
        range ??= new CellRange(1, 0, int.MaxValue, SheetSize.MaxColumns);
        var rows = new List<GridRow>();
        int width = 0;
        // In text, a decimal comma among commas pushes half of a figure out of the range.
        bool isTextUpToRange = false;
        foreach (GridRow row in sheet.Rows.TakeWhile(row => row.Number <= range.Bottom))
        {
            if (row.Number < range.Top || GridRow.Of(row.Number, CellsWithin(row, range)) is not { } kept)
                continue;
            width = Math.Max(width, kept.Cells.Length);
            if (width > LoadedSheet.MaxColumns || reading.CellCount + ((rows.Count + 1L) * width) > MaxCells)
                throw Refusal.OfContent(
                    $"At row {row.Number} the file passes {LoadedSheet.MaxColumns:N0} columns or {MaxCells:N0} cells, the most for a table or a curve. Name the part that you need with select.sheet and select.range."
                );
            if (rows.Count == 0)
                isTextUpToRange = sheet.Name is null && row.Cells.Length == range.Right + 1;
            else if (isTextUpToRange && NumberCell.IsNumber(row[range.Right + 1]))
            {
                reading.Warn(
                    $"Row {row.Number} has more cells than the first of the range, so its figures may be split."
                );
                isTextUpToRange = false;
            }
            rows.Add(row with { Cells = kept.Cells });
        }
        reading.CellCount += (long)rows.Count * width;
        return new LoadedSheet(sheet.Name, rows, sheet.HasDecimalPoints, sheet.IsSpaced) { DayZero = sheet.DayZero };
    }

    // A title that is merged across the sheet would widen it for nothing, so only its first thousand cells are kept.
    private static string[] CellsWithin(GridRow row, CellRange range)
    {
        int width = Math.Min(row.Cells.Length, range.Right + 1);
        while (width > LoadedSheet.MaxColumns && row.MergedFromLeft?.Contains(width - 1) == true)
            width--;
        var cells = new string[width];
        for (int column = 0; column < width; column++)
            cells[column] = column < range.Left ? "" : WithNarrowDigits(Refusal.Shorten(row[column], LongestCell));
        return cells;
    }

    // East Asian files may have full-width digits and signs, as in ０．５％.
    private static string WithNarrowDigits(string cell)
    {
        const int FullWidthOffset = '０' - '0';
        return cell.AsSpan().ContainsAnyInRange('０', '９')
            ? string.Concat(
                cell.Select(letter => letter is >= '％' and <= '９' ? (char)(letter - FullWidthOffset) : letter)
            )
            : cell;
    }
}
