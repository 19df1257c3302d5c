using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using PricingGrid.Api;
using PricingGrid.Api.V1;
using PricingGrid.Engine;
using PricingGrid.Formats;
using PricingGrid.Storage;

namespace PricingGrid.Jobs;

/// <summary>How much the service takes on.</summary>
/// <param name="MaxBacklog">Each tenant's jobs that have not ended.</param>
/// <param name="MaxFileBytes">An uploaded book.</param>
/// <param name="MaxUnpackedBytes">The same once unpacked.</param>
internal sealed record SubmissionLimits(long MaxBacklog, int MaxFileBytes, long MaxUnpackedBytes);

/// <summary>Checks and stores new jobs. It needs only the store, so it works while the broker is down.</summary>
internal sealed class JobSubmitter(
    Planner planner,
    BasisResolver savedBases,
    JobStore jobs,
    InputStore inputs,
    JobOwnership ownership,
    JobChangeSignal signal,
    JobLimits sizes,
    SubmissionLimits limits
)
{
    // Chunks grow beyond their planned size rather than pass this count, which one transaction must store.
    private const int MaxChunks = 50_000;

    public async Task<Job> SubmitAsync(SubmitJobRequest request, CancellationToken cancellation)
    {
        if (BookWork.IsBook(request))
            return await SubmitBulkAsync(request, AsyncEnumerable.Empty<Bulk>(), cancellation);

        // A retry is told by the request as it was sent, since a basis's name in it may since have been pointed at another.
        var unnamed = new SubmitJobRequest(request) { Name = "" };
        string digest = Convert.ToHexStringLower(SHA256.HashData(unnamed.ToByteArray()));
        request = await savedBases.ResolveAsync(request, cancellation);
        JobPlan plan = await planner.AdmitAsync(request, cancellation);
        long rowsPerChunk = Math.Max(plan.RowsPerChunk, plan.Rows / MaxChunks + 1);
        var job = new NewJob(JobStore.NewId(), request, digest, plan.Rows, rowsPerChunk, plan.Warnings);
        return await AddAsync(job, cancellation);
    }

    /// <summary>Stores a bulk job or a valuation whose rows are those of the request and then <paramref name="further"/> ones. One chunk is stored while the next is cut.</summary>
    public async Task<Job> SubmitBulkAsync(
        SubmitJobRequest request,
        IAsyncEnumerable<Bulk> further,
        CancellationToken cancellation
    )
    {
        var work = new BookWork(await savedBases.ResolveAsync(request, cancellation));
        try
        {
            Bulk first = work.Book;
            var book = new SubmittedBook(first, first.File is null ? null : ReadFile(work, first), further, work.Field);
            SubmitJobRequest sentHead = new BookWork(request).Head(book.Columns);
            return await StoreBookAsync(work, request.Name, sentHead, book, cancellation);
        }
        catch (BadRequestException refusal) when (refusal.Violations[0].Field.Split('.')[0] is "content" or "select")
        {
            throw new BadRequestException([
                .. refusal.Violations.Select(fault => fault with { Field = $"{work.Field}.file.{fault.Field}" }),
            ]);
        }
    }

    private Book ReadFile(BookWork work, Bulk bulk)
    {
        if (bulk.Quotes.Count > 0 || bulk.Columns.Count > 0)
            throw new BadRequestException($"{work.Field}.file", $"Give a file or {work.RowsName}, not both.");
        if (bulk.File.Content.Length > limits.MaxFileBytes)
            throw Refusal.OfContent(
                $"The file is too large: one may have {limits.MaxFileBytes:N0} bytes. Send a larger book with the {work.Command} command."
            );
        byte[] content = bulk.File.Content.ToByteArray();
        return BookReader.Read(
            () => new MemoryStream(content),
            work.Purpose,
            bulk.File.Select,
            limits.MaxUnpackedBytes
        );
    }

    private async Task<Job> StoreBookAsync(
        BookWork work,
        string name,
        SubmitJobRequest sentHead,
        SubmittedBook book,
        CancellationToken cancellation
    )
    {
        SubmitJobRequest head = work.Head(book.Columns);
        head.Name = name;
        JobPlan plan = await planner.AdmitAsync(head, cancellation);
        await jobs.CheckBacklogAsync(head.RequestId, limits.MaxBacklog, cancellation);
        string id = JobStore.NewId();
        using var digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        digest.AppendData(SubmittedBook.Identity(sentHead));
        long rows = 0;
        Job? job = null;
        Task storing = Task.CompletedTask;
        try
        {
            await foreach (
                (int count, byte[] input) in BookChunks.CutAsync(
                    work.Checked(book.Parts),
                    plan.RowsPerChunk,
                    cancellation
                )
            )
            {
                if (rows + count > sizes.MaxQuotes)
                    throw new BadRequestException(
                        work.RowsField,
                        $"There are too many: one job may have {sizes.MaxQuotes:N0}."
                    );
                digest.AppendData(input);
                var key = new ChunkKey(id, rows);
                await storing;
                storing = Task.Run(() => inputs.AddAsync(key, count, input, cancellation), cancellation);
                rows += count;
            }

            await storing;
            if (rows == 0)
                throw new BadRequestException(work.RowsField, work.NeedsRows);

            // A valuation's summary is its whole answer, so it repeats what the book's reader warned of.
            head.Valuation?.Warnings.AddRange(book.Warnings);
            string[] warnings = [.. plan.Warnings, .. book.Warnings];
            string hash = Convert.ToHexStringLower(digest.GetHashAndReset());
            job = await AddAsync(new NewJob(id, head, hash, rows, RowsPerChunk: null, warnings), cancellation);
            return job;
        }
        finally
        {
            await storing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // The upload failed, or its request id had already made a job.
            if (rows > 0 && job?.Id != id)
                await DiscardAsync(id);
        }
    }

    private async Task<Job> AddAsync(NewJob added, CancellationToken cancellation)
    {
        Job job = await ownership.StoreAsOwnerAsync(added.Id, () =>
            jobs.AddAsync(added, limits.MaxBacklog, cancellation)
        );
        signal.Raise();
        return job;
    }

    private async Task DiscardAsync(string upload)
    {
        try
        {
            await inputs.DiscardAsync(upload, CancellationToken.None);
        }
        catch (RpcException)
        {
            // The caller needs the first failure, not this one. The retention cleaner will find the upload.
        }
    }
}
