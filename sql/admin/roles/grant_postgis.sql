grant usage on schema {postgis} to {readers};
