// The types that the modules share. Answers are typed by api/openapi.json; a job being edited may be any JSON.
import type { Chart as ChartClass } from "chart.js";
import type { components } from "dtmm-schema";

declare global {
    const Chart: typeof ChartClass;

    type Json = null | boolean | number | string | Json[] | JsonObject;
    interface JsonObject {
        [key: string]: Json | undefined;
    }
    type Path = (string | number)[];
    type Span = [from: number, to: number];

    type Schemas = components["schemas"];
    type Answer = Schemas["Answer"];
    /** Both are absent unless the job states a system. */
    type Names = Pick<Schemas["Result"], "unknowns" | "state">;
    /** A result, or a point of a sweep together with the sweep's names. */
    type Quantities = Schemas["Quantities"] & Names;
    type Problem = Pick<Schemas["Problem"], "detail" | "pointer" | "position" | "undefined"> & {
        code: string;
    };

    type Role = "parameters" | "functions";

    /** A job, and a partial job of what it has no use for at present. */
    interface Holdings {
        job: JsonObject;
        spare: JsonObject;
    }

    /** What the service has made of a job's equation. */
    interface Reading {
        variable: string;
        unknowns: string[];
        /** Such as ["a", "a'", "b"], for one equation too. */
        state: string[];
        isSystem: boolean;
        /** Those that the equation uses, the eigenvalue among them. */
        parameters: string[];
        functions: string[];
        conditionsInText: number;
        inferred: Schemas["Inferred"];
    }

    interface SliderRange {
        min: number;
        max: number;
        step?: number;
        log?: boolean;
    }

    /** What a link or a gallery entry opens. */
    interface Setup {
        job: JsonObject;
        sliders: Map<string, SliderRange>;
        view?: string;
        spare?: JsonObject;
    }

    interface GalleryEntry {
        example: string;
        title: string;
        blurb: string;
        sliders?: Record<string, SliderRange>;
        view?: string;
        /** Fields that replace the example's, such as more samples for a smooth curve. */
        change?: JsonObject;
    }
}
