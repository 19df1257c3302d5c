namespace PricingGrid.Formats;

/// <summary>Reads one sheet of an xls workbook. Its cells may come in any order, so they are gathered before the first row is given.</summary>
internal sealed class XlsRows(XlsWorkbook workbook, SheetSize size)
{
    private const int MaxColumns = 256;

    private readonly List<(int Row, int Column, string Text)> cells = [];
    private readonly HashSet<int> hiddenRows = [];
    private readonly MergedCells merged = new(size);
    private bool awaitsCalculation;

    /// <summary>The rows of the sheet whose records lie between two offsets.</summary>
    public IEnumerable<GridRow> Read(int start, int end)
    {
        ReadRecords(start, end);
        foreach (var cellsOfRow in cells.GroupBy(cell => cell.Row).OrderBy(group => group.Key))
        {
            string[] texts = new string[cellsOfRow.Max(cell => cell.Column) + 1];
            size.Reach(cellsOfRow.Key, texts.Length);
            Array.Fill(texts, "");
            // Where a cell is written twice, Excel shows the later value.
            foreach ((_, int column, string text) in cellsOfRow)
                texts[column] = text;
            if (GridRow.Of(cellsOfRow.Key, texts) is { } row)
                yield return merged.Fill(row with { IsHidden = hiddenRows.Contains(row.Number) });
        }
    }

    private void ReadRecords(int start, int end)
    {
        cells.Clear();
        var record = new BiffRecord(workbook.Records, start);
        if (record.MoveNext() != BiffType.BeginOfFile)
            throw new InvalidDataException();
        // A chart on the sheet has its own beginning and end, and its own copy of the numbers that it plots.
        int depth = 1;
        while (depth > 0)
        {
            BiffType type = record.MoveNext();
            if (record.End > end)
                throw new InvalidDataException();
            if (type == BiffType.BeginOfFile)
                depth++;
            else if (type == BiffType.EndOfFile)
                depth--;
            else if (depth == 1)
                ReadRecord(record);
        }
    }

    private void ReadRecord(BiffRecord record)
    {
        switch (record.Type)
        {
            case BiffType.Uncalculated:
                awaitsCalculation = true;
                break;
            case BiffType.Row:
                ReadRowSettings(record);
                break;
            case BiffType.MergedCells:
                ReadMergedRanges(record);
                break;
            case BiffType.MultipleRk:
                ReadRunOfNumbers(record);
                break;
            case BiffType.FormulaText when cells is [.., { Text: CellText.NotComputed } formula]:
                cells[^1] = formula with { Text = workbook.ReadText(record, record.ReadUInt16()) };
                break;
            case BiffType.Number or BiffType.Rk or BiffType.BooleanOrError or BiffType.Formula:
            case BiffType.SharedLabel or BiffType.Label or BiffType.RichLabel:
                int row = record.ReadUInt16();
                int column = record.ReadUInt16();
                Add(row, column, ReadValue(record, style: record.ReadUInt16()));
                break;
        }
    }

    private void Add(int rowFromZero, int column, string text) =>
        cells.Add((rowFromZero + 1, column < MaxColumns ? column : throw new InvalidDataException(), text));

    private string ReadValue(BiffRecord record, int style) =>
        record.Type switch
        {
            BiffType.Number => workbook.Formats.Spell(BitConverter.Int64BitsToDouble(record.ReadInt64()), style),
            BiffType.Rk => workbook.Formats.Spell(FromRk(record.ReadInt32()), style),
            BiffType.SharedLabel => workbook.SharedTexts[record.ReadInt32()],
            BiffType.BooleanOrError => BooleanOrError(code: record.ReadByte(), isError: record.ReadByte() != 0),
            BiffType.Formula => ReadFormulaResult(record, style),
            _ => workbook.ReadText(record, record.ReadUInt16()),
        };

    // The result is a double, unless its top two bytes are all ones. Its first byte then says what it is.
    private string ReadFormulaResult(BiffRecord record, int style)
    {
        long result = record.ReadInt64();
        if (result == 0 && awaitsCalculation)
            return CellText.NotComputed;
        if (result >>> 48 != 0xFFFF)
            return workbook.Formats.Spell(BitConverter.Int64BitsToDouble(result), style);

        byte code = (byte)(result >> 16);
        record.Skip(8); // Flags, a cache and the length of the formula.
        return (byte)result switch
        {
            1 => BooleanOrError(code, isError: false),
            2 => BooleanOrError(code, isError: true),
            3 when MayGiveText(record.Rest) => "",
            // Text follows in a record of its own, and replaces this.
            _ => CellText.NotComputed,
        };
    }

    // Libraries such as xlwt save empty text for every formula. It is believed only of a formula that holds text, or is shared.
    private static bool MayGiveText(ReadOnlySpan<byte> formula)
    {
        const byte SharedFormula = 0x01;
        const byte TextConstant = 0x17;
        return formula is [SharedFormula, ..] || formula.Contains(TextConstant);
    }

    private static string BooleanOrError(byte code, bool isError) =>
        code switch
        {
            _ when !isError => $"{code != 0}",
            0x00 => "#NULL!",
            0x07 => "#DIV/0!",
            0x17 => "#REF!",
            0x1D => "#NAME?",
            0x24 => "#NUM!",
            0x2A => "#N/A",
            _ => "#VALUE!",
        };

    // An RK number is 30 bits of an integer or of the top of a double. Its two other bits say which, and whether it is in hundredths.
    private static double FromRk(int bits)
    {
        bool isInteger = (bits & 0x02) != 0;
        bool isInHundredths = (bits & 0x01) != 0;
        double number = isInteger ? bits >> 2 : BitConverter.Int64BitsToDouble((long)(bits & ~0x03) << 32);
        return isInHundredths ? number / 100 : number;
    }

    private void ReadRunOfNumbers(BiffRecord record)
    {
        const int BytesPerNumber = 6;
        int row = record.ReadUInt16();
        for (int column = record.ReadUInt16(); record.Rest.Length >= BytesPerNumber; column++)
        {
            int style = record.ReadUInt16();
            Add(row, column, workbook.Formats.Spell(FromRk(record.ReadInt32()), style));
        }
    }

    private void ReadRowSettings(BiffRecord record)
    {
        const int HasNoHeight = 0x20;
        int row = record.ReadUInt16();
        record.Skip(10); // Its first and last columns, its height and two unused fields.
        if ((record.ReadByte() & HasNoHeight) != 0)
            hiddenRows.Add(row + 1);
    }

    private void ReadMergedRanges(BiffRecord record)
    {
        for (int count = record.ReadUInt16(); count > 0; count--)
        {
            int top = record.ReadUInt16() + 1;
            int bottom = record.ReadUInt16() + 1;
            int left = record.ReadUInt16();
            int right = record.ReadUInt16();
            if (bottom < top || right < left)
                throw new InvalidDataException();
            merged.Add(new CellRange(top, left, bottom, Math.Min(right, MaxColumns - 1)));
        }
    }
}
