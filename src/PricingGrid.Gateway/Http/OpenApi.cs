using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Extensions;
using Microsoft.OpenApi.Models;
using Swashbuckle.AspNetCore.Swagger;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace PricingGrid.Gateway;

/// <summary>The JSON routes as an OpenAPI document, made from the protos and their comments.</summary>
internal static class OpenApi
{
    private const string SecurityScheme = "bearer";

    public static IServiceCollection AddOpenApiDocument(this IServiceCollection services) =>
        services.AddEndpointsApiExplorer().AddGrpcSwagger().AddSwaggerGen(Configure);

    public static void MapOpenApiDocument(this WebApplication app)
    {
        var json = new Lazy<string>(() =>
            app
                .Services.GetRequiredService<ISwaggerProvider>()
                .GetSwagger("v1")
                .SerializeAsJson(OpenApiSpecVersion.OpenApi3_0)
        );
        app.MapGet("/openapi.json", () => Results.Text(json.Value, "application/json"))
            .AllowAnonymous()
            .ExcludeFromDescription();
    }

    private static void Configure(SwaggerGenOptions swagger)
    {
        swagger.SwaggerDoc("v1", new OpenApiInfo { Title = "PricingGrid", Version = EngineVersion.Current });

        var bearer = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "An API key or a JWT.",
        };
        var reference = new OpenApiReference { Type = ReferenceType.SecurityScheme, Id = SecurityScheme };
        swagger.AddSecurityDefinition(SecurityScheme, bearer);
        swagger.AddSecurityRequirement(new() { [new OpenApiSecurityScheme { Reference = reference }] = [] });

        // A nested message is named with its parent. Its C# class is two levels down, inside the class Types.
        swagger.CustomSchemaIds(type => type.DeclaringType?.DeclaringType?.Name + type.Name);

        string comments = Path.Combine(AppContext.BaseDirectory, "PricingGrid.Api.xml");
        swagger.IncludeXmlComments(comments);
        swagger.IncludeGrpcXmlComments(comments, includeControllerXmlComments: true);
        swagger.DocumentFilter<PaymentDescription>();
        swagger.DocumentFilter<OpenApiCorrections>();
    }
}
