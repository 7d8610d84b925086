//! Finding what in the records weakens the forecasts.
