namespace PricingGrid.Formats;

/// <summary>Turns whatever a workbook's archive, XML or records fail with into one refusal.</summary>
internal static class WorkbookDamage
{
    public static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadRequestException)
        {
            throw Refusal.OfContent(
                "The workbook is damaged. Open it in a spreadsheet program and save it again as xlsx or CSV."
            );
        }
    }

    /// <summary>Guards each step of a sequence that is read as it is asked for.</summary>
    public static IEnumerable<T> GuardEach<T>(IEnumerable<T> items)
    {
        using IEnumerator<T> cursor = items.GetEnumerator();
        Func<bool> moveNext = cursor.MoveNext;
        while (Guard(moveNext))
            yield return cursor.Current;
    }
}
