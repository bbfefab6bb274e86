// The bundler turns an import of a style sheet into `main.css`.
declare module "*.css";
