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
    type Problem = Pick<Schemas["Problem"], "detail" | "pointer" | "position"> & { code: string };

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
