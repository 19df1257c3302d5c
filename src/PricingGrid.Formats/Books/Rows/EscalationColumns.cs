using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Reads how a row's income rises: "2%", "3% simple", "Fixed 3% p.a.", "level", or a list of steps.</summary>
internal sealed partial class EscalationColumns(BookCells cells)
{
    private const int LongestCell = 60;

    /// <summary>Null for a level income.</summary>
    public Escalation? Read()
    {
        BookField? field = cells.FirstGiven(BookField.EscalationSteps, BookField.Escalation);
        if (field == BookField.EscalationSteps)
            return ReadSteps();

        string cell = cells.Text(BookField.Escalation) ?? "";
        if (cell is [>= 'A', ..] && BookWords.IsIndex(cell))
            return ReadIndex(BookField.Escalation);
        if (cells.Text(BookField.EscalationType) is { } type && BookWords.IsIndex(type))
            return ReadIndex(BookField.EscalationType);

        bool hasWords = cell.Length <= LongestCell && cell.AsSpan().ContainsAnyInRange('A', char.MaxValue);
        string figure = hasWords && WordsOfRate().Replace(cell, "").Trim() is [_, ..] rest ? rest : cell;
        double rate = cell.Length == 0 ? 0 : cells.Rate(BookField.Escalation, figure) ?? 0;
        bool isSimple =
            IsSimpleByType(rate) || (hasWords && cell.Contains("simple", StringComparison.OrdinalIgnoreCase));
        if (rate == 0)
            return null;
        return isSimple ? new Escalation { Simple = rate } : new Escalation { Compound = rate };
    }

    /// <summary>An income that follows prices rises at the rate that the caller assumes. A rate in the row could be its cap.</summary>
    private Escalation? ReadIndex(BookField field)
    {
        bool hasOwnRate = field == BookField.EscalationType && cells.IsFilled(BookField.Escalation);
        if (hasOwnRate)
        {
            cells.Unreadable(
                field,
                "is an index, so the row's rate could be its cap. If it is the rate to assume, --ignore this column."
            );
            return null;
        }

        if (cells.Columns.DefaultOf(BookField.Escalation) is not { } assumed)
        {
            cells.Unreadable(field, "is an index. Give the rate to assume with --set escalation=2.5% or the like.");
            return null;
        }

        if (NumberCell.ReadSmall(assumed) is not { } rate)
            throw Refusal.OfSelect("set", $"escalation: {Text.Quoted(assumed)} is not a number like 0.02 or 2%.");
        cells.Note("the income follows an index, and is priced at the escalation that was set.");
        return new Escalation { Compound = rate.AsFraction };
    }

    private bool IsSimpleByType(double rate)
    {
        if (cells.Text(BookField.EscalationType) is not { } cell)
            return false;

        string word = BookWords.Word(cell);
        if (word is "simple" or "compound" or "fixed")
        {
            if (cells.IsFilled(BookField.EscalationType) && cells.Text(BookField.Escalation) is null)
                cells.Refuse(
                    BookField.EscalationType,
                    "The row has a kind of increase, but no rate. Give escalation, or use --set."
                );
        }
        else if (!BookWords.IsNone(cell))
        {
            cells.Unreadable(BookField.EscalationType, "is not known; it must be compound, simple or level.");
        }
        else if (rate != 0)
        {
            cells.Unreadable(BookField.EscalationType, "disagrees with the rate of increase.");
        }

        return word == "simple";
    }

    private Escalation? ReadSteps()
    {
        if (cells.IsFilled(BookField.Escalation) && !BookWords.SaysNothing(cells.Text(BookField.Escalation)!))
            cells.Refuse(BookField.EscalationSteps, "Give escalation or escalation_steps, not both.");
        if (cells.Text(BookField.EscalationSteps) is not { } cell)
            return null;

        var steps = new IncomeSteps();
        foreach (string factor in cell.Split([' ', ';', '|'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (NumberCell.ReadSmall(factor) is not { } written || factor.EndsWith(','))
            {
                cells.Unreadable(BookField.EscalationSteps, "is not a list of factors parted by spaces, like 1 1 0.8.");
                return null;
            }

            steps.Factors.Add(written.AsFraction);
        }

        return new Escalation { Steps = steps };
    }

    [GeneratedRegex(
        @"\b(fixed|fixe|fest|fijo|compound(ed)?|simple|annual(ly)?|cola|per (annum|year)|a year|p\.?a)\b\.?",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex WordsOfRate();
}
