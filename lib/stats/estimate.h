#pragma once

typedef struct {
    double value, error;
} Estimate;
