namespace PricingGrid.Formats;

/// <summary>
/// Decides whether a row is on two lives, and with what shares. A census lists spouses whatever their members chose,
/// so a partner's details alone do not always make a contract joint.
/// </summary>
internal sealed class PartnerColumns(BookCells cells, LifeColumns lives)
{
    // 66.67% in one column and 2/3 in another are the same share.
    private const double ShareTolerance = 0.007;

    private const string AssumeOne = " To assume a partner, use --set partner_age_difference=-3 or the like.";

    private static readonly BookField[] JointFields =
    [
        .. BookFields.All.Where(field => field is >= BookField.PartnerAge and <= BookField.Contingent),
    ];

    private readonly bool hasJointFields = cells.Columns.GivesAny(JointFields);
    private readonly WordColumn<bool?> jointFlags = new(BookWords.JointFlag);
    private readonly WordColumn<bool?> marriages = new(BookWords.IsMarried);

    /// <summary>Whether the book was written for this reader, in which a partner's columns mean a joint contract.</summary>
    private readonly bool isPartnerDeliberate =
        cells.Columns[BookField.Form] is null
        && cells.Columns[BookField.PartnerAge] is null or { IsDeliberate: true }
        && cells.Columns[BookField.PartnerBirthDate] is null or { IsDeliberate: true };

    /// <summary>Whether the book calls its joint contracts joint, so that "life annuity" is on one life.</summary>
    private readonly bool namesJointForms = new[] { cells.Columns[BookField.Form], cells.Columns[BookField.Product] }
        .OfType<SheetColumn>()
        .Any(column => column.Sample.Distinct().Any(cell => PaymentForm.Read(cell)?.Lives == Lives.Joint));

    /// <param name="annuitant">The first life.</param>
    /// <param name="form">Null if the row states none.</param>
    public Joint? Read(Life annuitant, PaymentForm? form)
    {
        if (!hasJointFields && form?.Lives != Lives.Joint)
            return null;

        Lives stated = StatedLives(form);
        if (stated == Lives.Single)
        {
            if (
                cells.Text(BookField.PartnerShare) is { } cell
                && cells.IsFilled(BookField.PartnerShare)
                && !BookWords.SaysNothing(cell)
            )
                cells.Note("the form is for a single life, so the partner's share is not applied.");
            else if (isPartnerDeliberate && lives.HasPartner())
                cells.Note("the product is for a single life, so the partner plays no part.");
            return null;
        }

        double? share = ReadPartnerShare(form);
        double? marriedShare = cells.Rate(BookField.MarriedShare);
        if (marriedShare is < 0 or > 1)
            cells.Unreadable(BookField.MarriedShare, "is not allowed; it must be from 0 to 1.");
        if (stated == Lives.NotStated && !IsJointUnstated(form, share, marriedShare))
            return null;
        if (stated == Lives.Joint && share is null)
            cells.Refuse(
                BookField.PartnerShare,
                "The row is joint, but does not say what share goes on to the partner. Give partner_share, or use --set."
            );

        string whyNeeded =
            stated == Lives.Joint
                ? $"It is required for a joint form.{AssumeOne}"
                : $"It is required with a partner_sex or a partner_share.{AssumeOne}";
        var joint = new Joint { Partner = lives.ReadPartner(annuitant, whyNeeded), Contingent = IsContingent(form) };
        if (share is not null || marriedShare is not null)
            joint.PartnerShare = (share ?? 1) * (marriedShare ?? 1);
        if (cells.Rate(BookField.AnnuitantShare) is { } annuitantShare)
            joint.AnnuitantShare = annuitantShare;
        if (cells.Rate(BookField.BothShare) is { } bothShare)
            joint.BothShare = bothShare;
        return joint;
    }

    private Lives StatedLives(PaymentForm? form)
    {
        Lives byForm = form?.Lives ?? Lives.NotStated;
        if (cells.Text(BookField.IsJoint) is not { } cell)
            return IsLifeOnlyOnTwoLives(form) ? Lives.NotStated : byForm;
        if (jointFlags.Read(cell) is not { } isJoint)
        {
            cells.Unreadable(BookField.IsJoint, "is not known; it must be yes or no, or joint or single.");
            return Lives.Single;
        }

        // "Life with 10 years certain" is on one life only for want of a word to the contrary.
        Lives byFlag = isJoint ? Lives.Joint : Lives.Single;
        bool isFormDefinite = byForm == Lives.Joint || form is { NamesOneLife: true };
        if (isFormDefinite && byForm != byFlag && cells.IsFilled(BookField.IsJoint))
            cells.Refuse(BookField.IsJoint, "It disagrees with the form of payment.");
        return isFormDefinite ? byForm : byFlag;
    }

    /// <summary>In a book written for this reader, a product of "life only" beside a partner_share means only that there is no refund.</summary>
    private bool IsLifeOnlyOnTwoLives(PaymentForm? form) =>
        form is { Lives: Lives.Single, NamesOneLife: false, CertainYears: null }
        && isPartnerDeliberate
        && cells.IsFilled(BookField.PartnerShare)
        && cells.Columns[BookField.PartnerShare]!.IsDeliberate
        && lives.HasPartner();

    private double? ReadPartnerShare(PaymentForm? form)
    {
        if (form?.PartnerShare is not { } byForm)
            return cells.Rate(BookField.PartnerShare);
        if (
            cells.IsFilled(BookField.PartnerShare)
            && Math.Abs((cells.Rate(BookField.PartnerShare) ?? byForm) - byForm) > ShareTolerance
        )
            cells.Unreadable(
                BookField.PartnerShare,
                $"disagrees with the form of payment, which gives {byForm:0.##%}."
            );
        return byForm;
    }

    /// <summary>Whether a row is joint when neither its form nor a flag says.</summary>
    private bool IsJointUnstated(PaymentForm? form, double? share, double? marriedShare)
    {
        if (!lives.HasPartner())
            return IsPartnerImplied(share, marriedShare);
        if (isPartnerDeliberate)
            return true;

        bool isShareTheRows = cells.IsFilled(BookField.PartnerShare);
        if (form is not null && namesJointForms && !isShareTheRows)
            return false;
        if (share is not null)
            return share != 0;

        if (cells.Columns.GivesAny(BookField.Form, BookField.Product, BookField.PartnerShare, BookField.IsJoint))
            cells.Refuse(
                BookField.PartnerShare,
                "The row names a partner, but does not say what is paid to them. Give partner_share, or use --set; 0 is a single life."
            );
        else
            cells.Note(
                "a partner is named with no share or form, so the whole income goes on to them. For another share, use --set partner_share=50%; 0 is a single life."
            );
        return true;
    }

    /// <summary>Whether a row with no partner's age has a partner all the same: one that is assumed, or one that is missing.</summary>
    private bool IsPartnerImplied(double? share, double? marriedShare)
    {
        if (marriedShare == 0 || (cells.Text(BookField.MaritalStatus) is { } status && marriages.Read(status) == false))
            return false;
        if (cells.Text(BookField.PartnerAgeDifference) is not null)
            return share != 0;

        bool hasPartnerSex = cells.IsFilled(BookField.PartnerSex) || cells.IsFilled(BookField.PartnerSexCode);
        if (hasPartnerSex && (share != 0 || isPartnerDeliberate) && !IsUnknownSex())
            return true;
        if (IsBelowOne(BookField.AnnuitantShare) || IsBelowOne(BookField.BothShare))
            return true;
        if (share is null or 0)
            return false;
        if (cells.IsFilled(BookField.PartnerShare))
            return true;

        cells.Note($"there is no partner, so the share that was set does not apply.{AssumeOne}");
        return false;
    }

    // Some systems fill an absent spouse's sex with U.
    private bool IsUnknownSex() =>
        cells.Text(BookField.PartnerSex) is { } cell
        && !isPartnerDeliberate
        && BookWords.SexOf(cell) == Sex.Unspecified;

    private bool IsBelowOne(BookField field) => cells.IsFilled(field) && cells.Rate(field) < 1;

    private bool IsContingent(PaymentForm? form)
    {
        bool byName =
            form is { IsContingent: true }
            || IsHeadedJointAndSurvivor(BookField.PartnerShare)
            || IsHeadedJointAndSurvivor(BookField.IsJoint);
        return cells.Flag(BookField.Contingent) ?? byName;
    }

    private bool IsHeadedJointAndSurvivor(BookField field) =>
        cells.Columns[field]?.Topics.HasAny(Topic.Contingent) == true;
}
